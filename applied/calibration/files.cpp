#include "applied/calibration/files.hpp"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <nlohmann/json.hpp>
#include <utility>

#include "applied/calibration/texts.hpp"
#include "applied/fitting/shares.hpp"
#include "designs/load.hpp"
#include "model/files.hpp"

namespace bundlesim {
namespace {

/// Files that did not exist before, and that are removed again unless they are kept.
class NewFiles {
 public:
  NewFiles() = default;
  NewFiles(const NewFiles&) = delete;
  NewFiles& operator=(const NewFiles&) = delete;
  ~NewFiles() {
    for (const std::filesystem::path& path : made_) std::remove(path.c_str());
  }

  void add(const std::filesystem::path& path, const std::string& text) {
    std::FILE* file = std::fopen(path.c_str(), "wbx");
    if (file == nullptr && errno == EEXIST) {
      throw InputError("--save-design", path.string() + " exists; remove it, or give another name");
    }
    if (file == nullptr) throw FileError(path, "cannot write the file", errno);
    made_.push_back(path);
    const bool whole = std::fwrite(text.data(), 1, text.size(), file) == text.size();
    if (std::fclose(file) != 0 || !whole) throw FileError(path, "cannot write the file", errno);
  }

  void keep() { made_.clear(); }

 private:
  std::vector<std::filesystem::path> made_;
};

double largest_share_gap(const Sample& real, const std::filesystem::path& file) {
  constexpr int kMostPeople = 50'000;
  const auto design = read_design_file(JsonNode::load(file), Registry<Design>("design"));
  const int people = std::min(kMostPeople, 10 * kMostPeople / design->layout().periods);
  const std::vector<double> wanted = choice_shares(real);
  const std::vector<double> drawn =
      choice_shares(design->generate(people, Stream(0, design->name(), people, 0)));
  double gap = 0;
  for (std::size_t d = 0; d < wanted.size(); ++d)
    gap = std::max(gap, std::abs(drawn[d] - wanted[d]));
  return gap;
}

}  // namespace

CalibrationFiles::CalibrationFiles(std::filesystem::path design,
                                   const std::vector<std::string>& others)
    : design_(std::move(design)) {
  if (design_.extension() != ".json") {
    throw InputError("--save-design " + design_.string(), "the name must end in .json");
  }
  regressors_ = design_.parent_path() / (design_.stem().string() + "_regressors.csv");
  study_ = design_.parent_path() / (design_.stem().string() + "_study.json");
  NewFiles trial;
  for (const auto& path : {design_, regressors_, study_}) {
    trial.add(path, "");
    for (const std::string& other : others) {
      if (same_file(path, other))
        throw InputError("--save " + other, "--save-design writes this file");
    }
  }
}

double CalibrationFiles::write(const Dataset& data, const Estimation& estimation,
                               const std::vector<Method>& methods) const {
  const auto text = [](const Json& json) {
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  };
  const DesignTexts texts = design_texts(data, estimation, regressors_.filename().string());
  NewFiles files;
  files.add(regressors_, texts.regressors);
  files.add(design_, text(texts.design));
  files.add(study_, text(calibrated_study(estimation, design_.filename().string(), methods,
                                          texts.widening)));
  const double gap = largest_share_gap(data.sample, design_);
  files.keep();
  return gap;
}

}  // namespace bundlesim
