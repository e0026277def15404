/* Preloaded into a run, it counts the calls that change files and makes one of them go wrong.
 *   FAULT_KILL_AT=K        die in call K (from 1), halfway through if it is a write
 *   FAULT_FULL_AT=K        from call K on, the disk is full
 *   FAULT_KILL_AT_PUBLISH  die just before the results file is replaced
 *   FAULT_LOG=PATH         append one letter for each call */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static long calls;

static int is_due(const char* name, long call) {
  return getenv(name) && call >= atol(getenv(name));
}

/* Whether the disk is full. */
static int count_call(char letter) {
  if (getenv("FAULT_LOG")) {
    const int log = open(getenv("FAULT_LOG"), O_WRONLY | O_APPEND | O_CREAT, 0600);
    if (write(log, &letter, 1) != 1) abort();
    close(log);
  }
  if (is_due("FAULT_KILL_AT", ++calls)) raise(SIGKILL);
  if (!is_due("FAULT_FULL_AT", calls)) return 0;
  errno = ENOSPC;
  return 1;
}

ssize_t pwrite(int file, const void* bytes, size_t size, off_t at) {
  if (is_due("FAULT_KILL_AT", calls + 1)) REAL(pwrite)(file, bytes, size / 2, at);
  return count_call('w') ? -1 : REAL(pwrite)(file, bytes, size, at);
}

ssize_t pwrite64(int file, const void* bytes, size_t size, off64_t at) {
  return pwrite(file, bytes, size, at);
}

int fsync(int file) { return count_call('s') ? -1 : REAL(fsync)(file); }

int rename(const char* from, const char* to) {
  if (getenv("FAULT_KILL_AT_PUBLISH") && !strstr(to, ".parts/")) raise(SIGKILL);
  return count_call('r') ? -1 : REAL(rename)(from, to);
}

int remove(const char* path) {
  count_call('d');
  return REAL(remove)(path);
}
