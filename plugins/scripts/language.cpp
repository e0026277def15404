#include "plugins/scripts/language.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <set>
#include <sstream>
#include <system_error>

#include "model/error.hpp"
#include "model/outside_code.hpp"
#include "model/text.hpp"
#include "plugins/scripts/message.hpp"

namespace bundlesim::scripts {
namespace {

/// Hundreds of ranks may be importing from one shared disk.
constexpr double kSecondsToGreet = 600;

std::string environment_text(const std::string& name) {
  const char* text = std::getenv(name.c_str());
  return text == nullptr ? "" : text;
}

/// In the order of the path, and without those that are another's under a second name.
std::vector<std::string> programs_on_path(const std::vector<std::string>& names) {
  std::vector<std::string> found;
  std::set<std::filesystem::path> seen;
  std::istringstream folders(environment_text("PATH"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    for (const std::string& name : names) {
      const std::filesystem::path path = std::filesystem::path(folder) / name;
      if (folder.empty() || access(path.c_str(), X_OK) != 0) continue;
      // By folder, since a virtual environment's Python is a link to another with other packages.
      std::error_code error;
      if (seen.insert(std::filesystem::canonical(folder, error)).second) found.push_back(path);
    }
  }
  return found;
}

/// Throws InputError with why this interpreter cannot serve.
Worker greeted_worker(const Language& language, const std::string& interpreter) {
  std::vector<std::string> words{interpreter};
  words.insert(words.end(), language.arguments.begin(), language.arguments.end());
  const auto source = std::ranges::find(worker_sources(), language.worker, &EmbeddedFile::name);
  // The run has a worker for each core, and sums split over threads would not repeat to the bit.
  const std::vector<std::string> settings{"BUNDLESIM_WORKER=" + std::string(source->text),
                                          "OMP_NUM_THREADS=1",
                                          "OPENBLAS_NUM_THREADS=1",
                                          "MKL_NUM_THREADS=1",
                                          "VECLIB_MAXIMUM_THREADS=1",
                                          "PYTHONHASHSEED=0"};
  Worker worker{nullptr, interpreter, ""};
  try {
    worker.process = std::make_unique<Process>(words, settings);
    worker.process->begin(kSecondsToGreet);
    const Returned greeting = receive(*worker.process);
    if (const Returned* error = greeting.find("error")) {
      throw InputError(interpreter, one_line(error->text));
    }
    if (const Returned* versions = greeting.find("value")) worker.versions = versions->text;
  } catch (const std::system_error& error) {
    throw InputError(error.what());
  } catch (const WorkerLost& lost) {
    const std::string printed = one_line(worker.process->printed());
    throw InputError(fmt::format("{} {}{}", interpreter, lost.what(),
                                 printed.empty() ? "" : " after printing '" + printed + "'"));
  }
  return worker;
}

}  // namespace

const Language* language_of(const std::filesystem::path& script) {
  static const std::vector<Language> languages{
      {"Python",
       ".py",
       "Python 3 with NumPy and pandas (on Debian, python3-pandas)",
       "BUNDLESIM_PYTHON",
       {"python3", "python"},
       {"-u", "-c", "import os; exec(os.environ.pop('BUNDLESIM_WORKER'))"},
       "python_worker"},
      {"R",
       ".r",
       "R's Rscript (on Debian, r-base-core)",
       "BUNDLESIM_RSCRIPT",
       {"Rscript"},
       {"-e", "local(eval(parse(text=Sys.getenv('BUNDLESIM_WORKER'))),new.env(parent=baseenv()))"},
       "r_worker"}};
  const auto found =
      std::ranges::find(languages, lower_case(script.extension()), &Language::extension);
  return found == languages.end() ? nullptr : &*found;
}

Worker start_worker(const Language& language, const std::string& chosen) {
  const std::string named = chosen.empty() ? environment_text(language.variable) : chosen;
  const std::vector<std::string> names = named.empty() ? language.programs : std::vector{named};
  std::vector<std::string> candidates =
      named.find('/') == std::string::npos ? programs_on_path(names) : names;
  if (!named.empty() && candidates.size() > 1) candidates.resize(1);

  std::vector<std::string> faults;
  for (const std::string& candidate : candidates) {
    try {
      return greeted_worker(language, candidate);
    } catch (const InputError& fault) {
      faults.emplace_back(fault.what());
    }
  }
  if (faults.empty()) faults.push_back(fmt::format("there is no {} on the path", names.front()));
  const std::string advice =
      named.empty()    ? fmt::format("Install it, or set {} to its path", language.variable)
      : chosen.empty() ? fmt::format("{} chose this one", language.variable)
                       : R"(The key "interpreter" chose this one)";
  throw InputError(fmt::format("the script needs {}; {}. {}", language.requirement,
                               fmt::join(faults, "; "), advice));
}

}  // namespace bundlesim::scripts
