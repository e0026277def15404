#include <CLI/CLI.hpp>
#include <iostream>

#include "cli/commands.hpp"
#include "model/error.hpp"

int main(int argc, char** argv) {
  using namespace bundlesim::cli;
  CLI::App app("Monte Carlo studies of semiparametric discrete choice models for bundles",
               "bundlesim");
  for (const auto add : {add_reproduce, add_run, add_report, add_status, add_merge, add_replay,
                         add_check, add_generate, add_estimate, add_list}) {
    add(app);
  }
  try {
    app.parse(argc, argv);
    return 0;
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  } catch (const bundlesim::InputError& error) {
    std::cerr << "bundlesim: " << error.what() << '\n';
    return 2;
  } catch (const std::exception& error) {
    std::cerr << "bundlesim: " << error.what() << '\n';
    return 1;
  }
}
