#pragma once

namespace CLI {
class App;
}

/// Each function adds one command, whose callback throws InputError on bad input.
namespace bundlesim::cli {

void add_reproduce(CLI::App& app);
void add_run(CLI::App& app);
void add_report(CLI::App& app);
void add_status(CLI::App& app);
void add_merge(CLI::App& app);
void add_replay(CLI::App& app);
void add_pack(CLI::App& app);
void add_verify(CLI::App& app);
void add_check(CLI::App& app);
void add_generate(CLI::App& app);
void add_estimate(CLI::App& app);
void add_list(CLI::App& app);

}  // namespace bundlesim::cli
