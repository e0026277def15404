/* Preloaded into a command, it makes one call on a file fail, and names that call on stderr.
 *   FAULT_AT=K, FAULT_ERRNO=E  call K (from 1) fails with E
 *   FAULT_SOCKET=FD            for many tries at little cost: at its first look into results/, the
 *                              process sends the number of calls so far, and waits. For each K that
 *                              it receives, a copy goes on, and its wait status is sent back. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static int calls;
static int due;
static int served;

static int setting(const char* name) { return getenv(name) ? atoi(getenv(name)) : 0; }

static void serve(int socket) {
  served = 1;
  /* To start HDF5 would be half the work of each copy. */
  ((int (*)(void))dlsym(RTLD_DEFAULT, "H5dont_atexit"))();
  ((int (*)(void))dlsym(RTLD_DEFAULT, "H5open"))();
  for (int answer = calls;; wait(&answer)) {
    send(socket, &answer, sizeof answer, 0);
    if (recv(socket, &due, sizeof due, MSG_WAITALL) != sizeof due) _exit(0);
    if (fork() == 0) return;
  }
}

static int fails(const char* name, const char* path) {
  if (!served && setting("FAULT_SOCKET") && path && strncmp(path, "results/", 8) == 0) {
    serve(setting("FAULT_SOCKET"));
  }
  if (++calls != (served ? due : setting("FAULT_AT"))) return 0;
  dprintf(STDERR_FILENO, "[fault in %s]\n", name);
  errno = setting("FAULT_ERRNO");
  return 1;
}

/* Each of these calls takes at most four whole numbers or pointers, which Linux passes alike. */
typedef long Call(long, long, long, long);

static Call* next(const char* name) {
  void* call = dlvsym(RTLD_NEXT, name, "GLIBC_2.3"); /* An older realpath takes no NULL. */
  return (Call*)(call ? call : dlsym(RTLD_NEXT, name));
}

#define WRAP(name, counts, path, failure)                                    \
  Call wrap_##name __asm__(#name);                                           \
  long wrap_##name(long a, long b, long c, long d) {                         \
    static Call* real;                                                       \
    if (!real) real = next(#name);                                           \
    return counts && fails(#name, (char*)path) ? failure : real(a, b, c, d); \
  }
#define ON_PATH(name) WRAP(name, 1, a, -1)
#define ON_PATH_SECOND(name) WRAP(name, 1, b, -1)
#define ON_DESCRIPTOR(name) WRAP(name, (int)a > STDERR_FILENO, 0, -1)
#define GIVING_POINTER(name) WRAP(name, 1, 0, 0)

/* clang-format off */
ON_PATH(stat) ON_PATH(stat64) ON_PATH(lstat) ON_PATH(lstat64) ON_PATH(access) ON_PATH(open)
ON_PATH(open64) ON_PATH(mkdir) ON_PATH(rmdir) ON_PATH(rename) ON_PATH(remove) ON_PATH(unlink)
ON_PATH_SECOND(openat) ON_PATH_SECOND(__xstat) ON_PATH_SECOND(__lxstat)
ON_DESCRIPTOR(fstat) ON_DESCRIPTOR(fstat64) ON_DESCRIPTOR(flock) ON_DESCRIPTOR(fsync)
ON_DESCRIPTOR(read) ON_DESCRIPTOR(pread) ON_DESCRIPTOR(pread64) ON_DESCRIPTOR(close)
ON_DESCRIPTOR(write) ON_DESCRIPTOR(writev) ON_DESCRIPTOR(pwrite) ON_DESCRIPTOR(pwrite64)
ON_DESCRIPTOR(ftruncate) ON_DESCRIPTOR(ftruncate64)
GIVING_POINTER(fopen) GIVING_POINTER(fopen64) GIVING_POINTER(realpath)
GIVING_POINTER(opendir) GIVING_POINTER(fdopendir) GIVING_POINTER(readdir) GIVING_POINTER(readdir64)
