#pragma once

#include <memory>
#include <optional>
#include <string>

namespace bundlesim {

/// The processes of a job, as one of them sees them. Rank 0 leads. Only one thread may use it.
class Ranks {
 public:
  struct Letter {
    int from = 0;
    std::string bytes;
  };

  virtual ~Ranks() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// The ranks on this machine.
  virtual int neighbours() const = 0;

  /// Neither waits. Letters from one rank to another arrive in order.
  virtual void send(int to, std::string bytes) = 0;
  virtual std::optional<Letter> receive() = 0;

  /// Ends the whole job with this exit status.
  virtual void abort(int status) = 0;
};

/// Null unless a launcher such as mpirun started several ranks. Throws InputError if it did and
/// this build has no MPI.
std::unique_ptr<Ranks> join_ranks();

}  // namespace bundlesim
