#include "designs/data/data_file.hpp"

#include <fmt/format.h>

#include "model/error.hpp"
#include "model/files.hpp"
#include "model/random.hpp"
#include "model/text.hpp"

namespace bundlesim {

std::string data_file_hash(const std::filesystem::path& path) {
  return fmt::format("{:016x}", hash_text(read_bytes(path, kMaxDataBytes)));
}

std::shared_ptr<const DataFile> read_data_file(const JsonNode& name, const JsonNode* hash,
                                               const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / name.text();
  if (!is_regular_file(status_of(path))) name.fail("there is no data file " + path.string());
  const std::string expected = hash != nullptr ? hash->text() : "";
  auto file = std::make_shared<DataFile>();
  file->path = absolute(path);
  try {
    file->hash = data_file_hash(path);
    if (hash == nullptr || expected == file->hash) {
      file->table = read_table(path);
      return file;
    }
  } catch (const InputError& error) {
    name.fail(error.what());
  }
  hash->fail(fmt::format("the data file {} has changed: its hash is now {}, and was {:.40}",
                         path.string(), file->hash, expected));
}

}  // namespace bundlesim
