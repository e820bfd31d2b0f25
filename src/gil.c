/* Before 3.14, an interpreter that is exiting ends a daemon thread as it takes the GIL, by
 * unwinding its stack. That aborts in C++ frames, or crashes if they have another unwinder than
 * glibc's. A cleanup handler in C runs first, and puts the thread to sleep as later versions do. */
#include <Python.h>

#if defined(_WIN32)
void lmcore_take_gil(PyThreadState* state) { PyEval_RestoreThread(state); }
#else
#include <pthread.h>
#include <unistd.h>

static void sleep_for_good(void* unused) {
  (void)unused;
  for (;;) pause();
}

void lmcore_take_gil(PyThreadState* state) {
  pthread_cleanup_push(sleep_for_good, NULL);
  PyEval_RestoreThread(state);
  pthread_cleanup_pop(0);
}
#endif
