#include <fmt/format.h>

#include <cstdlib>

#include "model/error.hpp"
#include "sim/mpi/ranks.hpp"

#ifdef BUNDLESIM_MPI
#include <mpi.h>

#include <list>
#endif

namespace bundlesim {
namespace {

/// From the environment, since starting MPI takes time and opens sockets.
long launched_ranks() {
  const bool srun_with_pmix = std::getenv("PMIX_RANK") != nullptr;
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE",
                           srun_with_pmix ? "SLURM_STEP_NUM_TASKS" : ""}) {
    if (const char* value = std::getenv(name)) return std::strtol(value, nullptr, 10);
  }
  return 1;
}

#ifdef BUNDLESIM_MPI
/// An error in any call ends the job, which is MPI's default.
class MpiRanks final : public Ranks {
 public:
  MpiRanks() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours_);
    MPI_Comm_free(&machine);
  }
  ~MpiRanks() override {
    for (Parcel& parcel : outgoing_) MPI_Wait(&parcel.request, MPI_STATUS_IGNORE);
    MPI_Finalize();
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int neighbours() const override { return neighbours_; }

  void send(int to, std::string bytes) override {
    outgoing_.remove_if([](Parcel& parcel) {
      int delivered = 0;
      MPI_Test(&parcel.request, &delivered, MPI_STATUS_IGNORE);
      return delivered != 0;
    });
    Parcel& parcel = outgoing_.emplace_back(Parcel{std::move(bytes), MPI_REQUEST_NULL});
    MPI_Isend(parcel.bytes.data(), static_cast<int>(parcel.bytes.size()), MPI_BYTE, to, 0,
              MPI_COMM_WORLD, &parcel.request);
  }

  std::optional<Letter> receive() override {
    int waiting = 0;
    MPI_Status status;
    // Open MPI's first probe may only move a message along, for the second to find.
    for (int probes = 0; probes < 2 && waiting == 0; ++probes) {
      MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &waiting, &status);
    }
    if (waiting == 0) return std::nullopt;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    Letter letter{status.MPI_SOURCE, std::string(size, '\0')};
    MPI_Recv(letter.bytes.data(), size, MPI_BYTE, letter.from, 0, MPI_COMM_WORLD, &status);
    return letter;
  }

  void abort(int status) override { MPI_Abort(MPI_COMM_WORLD, status); }

 private:
  struct Parcel {
    std::string bytes;
    MPI_Request request;
  };

  int rank_ = 0;
  int size_ = 1;
  int neighbours_ = 1;
  std::list<Parcel> outgoing_;
};
#endif

}  // namespace

std::unique_ptr<Ranks> join_ranks() {
  const long launched = launched_ranks();
  if (launched <= 1) return nullptr;
#ifdef BUNDLESIM_MPI
  auto ranks = std::make_unique<MpiRanks>();
  if (ranks->size() == launched) return ranks;
  const char* cause = "the launcher belongs to another MPI than the one of this build";
#else
  const char* cause =
      "this build has no MPI; install it (Debian: libopenmpi-dev, openmpi-bin) and run cmake again";
#endif
  throw InputError(
      fmt::format("cannot run as {} ranks: {}. --shard needs no MPI", launched, cause));
}

}  // namespace bundlesim
