#include "calls.hpp"

int main() { use_release_1_0(); }
