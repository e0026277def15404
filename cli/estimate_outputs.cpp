#include "cli/estimate_outputs.hpp"

#include <CLI/CLI.hpp>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <iostream>

#include "applied/output.hpp"
#include "reports/report.hpp"

namespace bundlesim::cli {
namespace {

std::string format_by_ending(const std::filesystem::path& path) {
  for (const auto& [ending, format] :
       {std::pair{".txt", "text"}, {".json", "json"}, {".tex", "latex"}, {".svg", "svg"}}) {
    if (same_word(path.extension().string(), ending)) return format;
  }
  throw InputError("--save " + path.string(), "the name must end in .txt, .json, .tex or .svg");
}

std::string estimation_in(const std::string& format, const Estimation& estimation, bool colour) {
  if (format == "json") return estimation_json(estimation);
  if (format == "latex") return estimation_latex(estimation);
  if (format == "svg") return criterion_svg(estimation);
  return estimation_text(estimation, colour);
}

}  // namespace

void add_output_options(CLI::App& command, std::string& format, std::vector<std::string>& saves) {
  command.add_option("--format", format, "What to print; svg draws the criterion")
      ->type_name("text|json|latex|svg")
      ->each([](const std::string& word) {
        const std::vector<std::string> formats = {"text", "json", "latex", "svg"};
        if (std::ranges::count(formats, word) == 0) {
          throw InputError("--format", unknown_name("format", word, formats));
        }
      });
  command
      .add_option("--save", saves, "Also write a .txt, .json, .tex or .svg file; may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false);
}

void check_saves(const std::vector<std::string>& saves, const std::vector<std::string>& inputs) {
  namespace fs = std::filesystem;
  for (const std::string& save : saves) {
    format_by_ending(save);
    std::error_code ignored;
    for (const std::string& input : inputs) {
      if (fs::equivalent(save, input, ignored)) {
        throw InputError("--save " + save, "this would overwrite an input");
      }
    }
    const bool existed = fs::exists(fs::symlink_status(save, ignored));
    if (!std::ofstream(save, std::ios::app)) {
      throw InputError("--save " + save, std::string("cannot write: ") + std::strerror(errno));
    }
    if (!existed) fs::remove(save, ignored);
  }
}

void write_estimation(const Estimation& estimation, const std::string& format,
                      const std::vector<std::string>& saves) {
  std::cout << estimation_in(format, estimation, stdout_takes_colour()) << std::flush;
  for (const std::string& save : saves) {
    const std::string text = estimation_in(format_by_ending(save), estimation, false);
    if (!(std::ofstream(save, std::ios::binary) << text << std::flush)) {
      throw std::system_error(errno, std::generic_category(), "cannot write " + save);
    }
  }
}

}  // namespace bundlesim::cli
