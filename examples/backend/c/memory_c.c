/* An extension that simulates FI(d) and estimates d, without the GIL. It also compiles as C++. */
#include <lmcore.h>

static const lmcore_api* lm;

static int average_estimate(size_t n, double d, size_t m, size_t count, uint64_t key,
                            double* mean) {
  lmcore_workspace* workspace = NULL;
  double *x = (double*)calloc(n, sizeof(double)), estimate = 0;
  int status = x ? lm->workspace_new(n, &workspace) : LMCORE_NO_MEMORY;
  for (size_t i = 0; i < count && status == LMCORE_OK; ++i) {
    status = lm->simulate(workspace, key, i, 1, LMCORE_STATIONARY, d, NULL, 0, NULL, 0, 0, x);
    if (status == LMCORE_OK) status = lm->local_whittle(workspace, x, 1, m, -1, 2.2, &estimate);
    *mean += estimate / (double)count;
  }
  lm->workspace_free(workspace);
  free(x);
  return status;
}

static PyObject* mean_estimate(PyObject* Py_UNUSED(module), PyObject* arguments) {
  Py_ssize_t n, m, count;
  unsigned long long key;
  double d, mean = 0;
  if (!PyArg_ParseTuple(arguments, "ndnnK", &n, &d, &m, &count, &key)) return NULL;
  PyThreadState* released = PyEval_SaveThread();
  const int status = average_estimate((size_t)n, d, (size_t)m, (size_t)count, key, &mean);
  PyEval_RestoreThread(released);
  if (status != LMCORE_OK) return PyErr_Format(PyExc_ValueError, "%s", lm->status_text(status));
  return PyFloat_FromDouble(mean);
}

static PyMethodDef methods[] = {
    {"mean_estimate", mean_estimate, METH_VARARGS, "mean_estimate(n, d, m, count, key)"},
    {NULL, NULL, 0, NULL}};
static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, "memory_c", NULL, -1, methods, NULL, NULL, NULL, NULL};

PyMODINIT_FUNC PyInit_memory_c(void) {
  lm = lmcore_import();
  return lm ? PyModule_Create(&definition) : NULL;
}
