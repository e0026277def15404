#include "readers/gzip.hpp"

#include <zlib.h>

#include <array>
#include <memory>
#include <new>

#include "model/error.hpp"
#include "readers/table.hpp"

namespace bundlesim {

std::string gunzip(std::string_view bytes, const std::string& source) {
  constexpr int kGzipWrapper = 16;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + kGzipWrapper) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> owner(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream.avail_in = static_cast<uInt>(bytes.size());

  // The last four bytes give the size of what was packed last, which is most often all.
  std::size_t size = 0;
  for (std::size_t k = 1; k <= 4 && k <= bytes.size(); ++k) {
    size = size << 8 | static_cast<unsigned char>(bytes[bytes.size() - k]);
  }
  std::string unpacked;
  if (size <= kMaxDataBytes) unpacked.reserve(size);
  std::array<char, 1 << 16> buffer;
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError(source, std::string("this gzip file is ") +
                                   (status == Z_BUF_ERROR ? "cut short" : "damaged"));
    }
    const std::size_t count = buffer.size() - stream.avail_out;
    check_unpacked_size(source, unpacked.size() + count);
    unpacked.append(buffer.data(), count);
    if (status != Z_STREAM_END) continue;
    // Files that were packed apart and then joined follow one another, and zeros may pad the last.
    const std::size_t used = bytes.size() - stream.avail_in;
    if (bytes.find_first_not_of('\0', used) == std::string_view::npos) return unpacked;
    inflateReset(&stream);
  }
}

}  // namespace bundlesim
