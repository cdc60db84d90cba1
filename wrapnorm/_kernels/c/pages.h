/* Long results on whole huge pages. Linux only.

   A fresh result costs as much in page faults as the density does in arithmetic. NumPy
   asks for huge pages, but does not align its arrays to them, so both ends of a result
   fall on hundreds of small pages. This memory handler (NEP 49) aligns it. The handler is
   set only during one call, and only in the calling thread's context. The array owns its
   memory like any other, and NumPy frees or resizes it through the same handler. */
#pragma once

#if defined(__linux__) && defined(MADV_HUGEPAGE)

#include <stdlib.h>

enum { HUGE_PAGE = 2 << 20, MOST_WASTE = 1 << 20 };

static void *allocate(void *context, size_t bytes)
{
    if (bytes < HUGE_PAGE || bytes > SIZE_MAX - HUGE_PAGE)
        return malloc(bytes);
    /* A last page that would be mostly empty is left to small pages. */
    size_t on_huge_pages = (bytes + MOST_WASTE) / HUGE_PAGE * HUGE_PAGE;
    void *start;
    if (posix_memalign(&start, HUGE_PAGE, bytes > on_huge_pages ? bytes : on_huge_pages))
        return NULL;
    madvise(start, on_huge_pages, MADV_HUGEPAGE); /* only a hint */
    return start;
}

static void *allocate_zeros(void *context, size_t count, size_t size) { return calloc(count, size); }
static void *reallocate(void *context, void *start, size_t bytes) { return realloc(start, bytes); }
static void release(void *context, void *start, size_t bytes) { free(start); }

static PyDataMem_Handler huge_pages = {
    "wrapnorm_huge_pages", 1, {NULL, allocate, allocate_zeros, reallocate, release}};

/* Made once, when the module starts. */
static PyObject *huge_pages_capsule;

static int prepare_huge_pages(void)
{
    huge_pages_capsule = PyCapsule_New(&huge_pages, "mem_handler", NULL);
    return huge_pages_capsule ? 0 : -1;
}

static PyObject *call_on_huge_pages(PyObject *function, PyObject *operands)
{
    PyObject *current = PyDataMem_GetHandler();
    if (!current)
        return NULL;
    bool is_the_users = current != PyDataMem_DefaultHandler;
    Py_DECREF(current);
    if (is_the_users)
        return PyObject_Call(function, operands, NULL);

    PyObject *before = PyDataMem_SetHandler(huge_pages_capsule);
    if (!before)
        return NULL;
    PyObject *result = PyObject_Call(function, operands, NULL);

    PyObject *type, *value, *traceback; /* any error waits until the handler is back */
    PyErr_Fetch(&type, &value, &traceback);
    PyObject *ours = PyDataMem_SetHandler(before);
    Py_DECREF(before);
    if (!ours)
        Py_CLEAR(result);
    Py_XDECREF(ours);
    if (type)
        PyErr_Restore(type, value, traceback);
    return result;
}

#else

static int prepare_huge_pages(void) { return 0; }

static PyObject *call_on_huge_pages(PyObject *function, PyObject *operands)
{
    return PyObject_Call(function, operands, NULL);
}

#endif

/* on_huge_pages(function, operands): function(*operands), with aligned long results. */
static PyObject *on_huge_pages(PyObject *module, PyObject *arguments)
{
    PyObject *function, *operands;
    if (!PyArg_ParseTuple(arguments, "OO!", &function, &PyTuple_Type, &operands))
        return NULL;
    return call_on_huge_pages(function, operands);
}
