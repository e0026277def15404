#include "calls.hpp"

int main() {
  use_release_1_0();
  use_release_1_1();
}
