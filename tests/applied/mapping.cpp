#include "applied/mapping.hpp"

#include "tests/support/catch.hpp"

namespace bundlesim {
namespace {

TEST_CASE("a list splits at the commas outside brackets and backticks") {
  using Items = std::vector<std::string>;
  CHECK(split_list("a, min(b,max(c,0)),`d,e`^2,") == Items{"a", "min(b,max(c,0))", "`d,e`^2"});
  CHECK(split_list("cost (net,b") == Items{"cost (net", "b"});
}

}  // namespace
}  // namespace bundlesim
