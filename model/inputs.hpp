#pragma once

#include <filesystem>
#include <set>
#include <string>

/// No output may replace an input. Whatever reads a user's file notes it, and whatever writes a
/// file asks `refuse_input` first. The command keeps one record for as long as it runs.
namespace bundlesim {

/// Collects the files that any thread notes while it lives.
class InputRecord {
 public:
  InputRecord();
  InputRecord(const InputRecord&) = delete;
  InputRecord& operator=(const InputRecord&) = delete;
  ~InputRecord();

  /// By their absolute paths.
  std::set<std::string> files() const;

 private:
  std::set<std::string> files_;
};

/// `read_bytes` does this itself.
void note_input(const std::filesystem::path& path);

/// Throws InputError at `place` if a record has this file, under any name.
void refuse_input(const std::filesystem::path& output, const std::string& place);

}  // namespace bundlesim
