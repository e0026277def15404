#include "cli/estimate_outputs.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <iostream>
#include <utility>

#include "applied/output.hpp"
#include "cli/last_words.hpp"
#include "model/files.hpp"
#include "model/inputs.hpp"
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
  if (format == "svg") {
    return estimation.sensitivity.empty() ? criterion_svg(estimation) : sensitivity_svg(estimation);
  }
  return estimation_text(estimation, colour);
}

/// For an unfinished estimation, which may have nothing to draw yet.
bool can_write(const std::string& format, const Estimation& estimation) {
  return format != "svg" || std::ranges::any_of(estimation.coefficients, [](const Coefficient& c) {
           return !c.curve.at.empty();
         });
}

}  // namespace

void add_output_options(CLI::App& command, std::string& format, std::vector<std::string>& saves) {
  command
      .add_option("--format", format, "What to print; svg draws the criterion, or the sensitivity")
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

EstimationWriter::EstimationWriter(std::string format, std::vector<std::string> saves,
                                   const std::vector<std::string>& inputs)
    : format_(std::move(format)), saves_(std::move(saves)) {
  for (const std::string& input : inputs) {
    if (!input.empty()) note_input(input);  // They are yet to be read.
  }
  for (const std::string& file : saves_) {
    format_by_ending(file);
    refuse_input(file, "--save " + file);
    const bool existed = std::filesystem::exists(link_status_of(file));
    if (!std::ofstream(file, std::ios::app)) {
      throw InputError("--save " + file, std::string("cannot write: ") + std::strerror(errno));
    }
    if (!existed) std::filesystem::remove(file);
  }
}

EstimationWriter::~EstimationWriter() { print_on_interrupt(""); }

void EstimationWriter::keep(const Estimation& estimation) const {
  save(estimation, false);
  print_on_interrupt(estimation_in(can_write(format_, estimation) ? format_ : "text", estimation,
                                   stdout_takes_colour()));
}

void EstimationWriter::write(const Estimation& estimation) const {
  print_on_interrupt("");
  std::cout << estimation_in(format_, estimation, stdout_takes_colour()) << std::flush;
  save(estimation, true);
}

void EstimationWriter::save(const Estimation& estimation, bool finished) const {
  for (const std::string& file : saves_) {
    const std::string format = format_by_ending(file);
    if (!finished && !can_write(format, estimation)) continue;
    const std::string text = estimation_in(format, estimation, false);
    if (!(std::ofstream(file, std::ios::binary) << text << std::flush)) {
      throw std::system_error(errno, std::generic_category(), "cannot write " + file);
    }
  }
}

}  // namespace bundlesim::cli
