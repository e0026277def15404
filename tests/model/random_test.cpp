#include "model/random.hpp"

#include <cmath>
#include <set>
#include <vector>

#include "tests/support/catch.hpp"

namespace bundlesim {

TEST_CASE("Text hashes are FNV-1a's published ones") {
  CHECK(hash_text("") == 0xcbf29ce484222325);
  CHECK(hash_text("a") == 0xaf63dc4c8601ec8c);
  CHECK(hash_text("foobar") == 0x85944171f73967e8);
}

TEST_CASE("A stream is Philox4x64-10, as numpy.random.Philox computes it") {
  Stream stream(1, "a", 100, 7);
  for (const std::uint64_t word :
       {0xde188da0449b838eUL, 0x7124ca7dd7590e60UL, 0x78e727a1f103931dUL, 0x4b8ba44c3549e3a6UL}) {
    CHECK(stream() == word);
  }
}

TEST_CASE("Numbers drawn in bulk are those of single calls, however the two are mixed") {
  Stream single(1, "a", 100, 7);
  Stream mixed = single;
  for (const std::size_t count : {0, 8, 3, 16, 13, 128, 1, 41, 7, 64}) {
    std::vector<std::uint64_t> numbers(count);
    mixed.fill(numbers);
    for (const std::uint64_t number : numbers) CHECK(number == single());
    if (count % 2 == 1) CHECK(mixed() == single());
  }
}

TEST_CASE("Each part of a stream's key changes its numbers, and earlier draws do not") {
  Stream used(1, "design", 100, 7);
  const std::set<std::uint64_t> firsts{used(),
                                       Stream(2, "design", 100, 7)(),
                                       Stream(1, "other", 100, 7)(),
                                       Stream(1, "design", 101, 7)(),
                                       Stream(1, "design", 100, 8)(),
                                       Stream(1, "design", 7, 100)(),
                                       used.fork("a")(),
                                       used.fork("b")(),
                                       used.fork("a", 1)(),
                                       used.fork("a").fork("a")()};
  CHECK(firsts.size() == 10);
  CHECK(used.fork("a")() == Stream(1, "design", 100, 7).fork("a")());
}

TEST_CASE("Uniforms of neighbouring replications fill the square evenly") {
  std::vector<double> counts(100);
  for (int replication = 0; replication < 20000; replication += 2) {
    const auto tenth = [](int r) { return static_cast<int>(10 * Stream(1, "d", 1, r).uniform()); };
    ++counts[10 * tenth(replication) + tenth(replication + 1)];
  }
  double chi_square = 0;
  for (const double count : counts) chi_square += std::pow(count - 100, 2) / 100;
  CHECK(chi_square == Approx(99).margin(4 * std::sqrt(2 * 99)));
}

}  // namespace bundlesim
