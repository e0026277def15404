#include "designs/data/data_file.hpp"

#include <fmt/format.h>

#include "designs/data/values.hpp"
#include "model/files.hpp"
#include "model/random.hpp"
#include "model/text.hpp"

namespace bundlesim {

std::string data_file_hash(const std::filesystem::path& path) {
  return fmt::format("{:016x}", hash_text(read_bytes(path, kMaxDataBytes)));
}

std::shared_ptr<const DataFile> read_data_file(const JsonNode& data,
                                               const std::filesystem::path& folder) {
  const JsonNode name = data.at("file");
  const std::optional<JsonNode> hash = data.find("hash");
  const std::optional<JsonNode> sheet = data.find("sheet");
  const std::filesystem::path path = folder / name.text();
  if (!is_regular_file(status_of(path))) name.fail("there is no data file " + path.string());
  auto file = std::make_shared<DataFile>();
  file->path = absolute(path);
  file->hash = read_at(name, [&] { return data_file_hash(path); });
  if (hash && hash->text() != file->hash) {
    hash->fail(fmt::format("the data file {} has changed: its hash is now {}, and was {:.40}",
                           path.string(), file->hash, hash->text()));
  }
  std::string which;
  if (sheet) which = sheet->is_number() ? std::to_string(sheet->integer(1, 10'000)) : sheet->text();
  file->table = read_at(name, [&] { return read_table(path, which); });
  return file;
}

}  // namespace bundlesim
