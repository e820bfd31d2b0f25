/* lmcore for C and C++ extensions. Compile with lmcore.get_include(); there is nothing to link. */
#ifndef LMCORE_H
#define LMCORE_H

#include <Python.h>

#include "lmcore_api.h"

/* The table of the kernels in use, valid for the life of the process. Call it with the GIL, once.
 * Returns null and sets ImportError if lmcore is absent, or cannot serve this header's version. */
static inline const lmcore_api* lmcore_import(void) {
  PyObject *module = PyImport_ImportModule("lmcore"), *capsule;
  const lmcore_api* api;
  if (!module) return NULL;
  if (!PyObject_HasAttrString(module, "c_api")) {
    Py_DECREF(module);
    PyErr_SetString(PyExc_ImportError, "The installed lmcore has no C interface. Upgrade it.");
    return NULL;
  }
  capsule = PyObject_CallMethod(module, "c_api", "ii", LMCORE_API_MAJOR, LMCORE_API_MINOR);
  Py_DECREF(module);
  if (!capsule) return NULL;
  api = (const lmcore_api*)PyCapsule_GetPointer(capsule, "lmcore.c_api");
  Py_DECREF(capsule);
  return api;
}

#endif
