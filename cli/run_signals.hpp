#pragma once

namespace bundlesim::cli {

/// From now on Ctrl-C, SIGTERM and a hang-up only set `stop_requested`, though a second Ctrl-C ends
/// the program at once; and a crash in a design or an estimator names its replication.
void catch_run_signals();
/// Lets those three end the program again.
void release_stop_signals();

bool stop_requested();

}  // namespace bundlesim::cli
