/* Glue: offers each instruction set's kernels as NumPy ufuncs. No mathematics.
   It keeps to the limited API, so that one build serves every later Python. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#define NPY_TARGET_VERSION NPY_2_0_API_VERSION
/* Under the limited API, NumPy 2.0.0's dtype_api.h passes Py_INCREF a pointer of another
   type. GCC refuses that from version 14, though we never call that function. */
#ifdef __GNUC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wincompatible-pointer-types"
#endif
#include <numpy/arrayobject.h>
#include <numpy/ufuncobject.h>
#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif

#include <fenv.h>
#include <stdint.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

#include "kernels.h"
#include "pages.h"

enum { MAX_OPERANDS = MAX_INPUTS + MAX_NUMBERS + MAX_OUTPUTS, MAX_SETS = 3 };
/* No kernel has more inputs and outputs together. */
enum { MAX_BUFFERS = 7 };
/* A longer call goes through NumPy, which releases the GIL. */
enum { MOST_DIRECT = 500 };

static PyArray_Descr *float64;

#define AT(operand, i) (*(double *)(args[operand] + (i) * steps[operand]))

/* The kernels compute on lanes that they then discard, and inf and nan are answers.
   Clear the flags that NumPy would report as warnings. */
static void clear_flags(void)
{
#if defined(FE_INVALID) && defined(FE_UNDERFLOW)
    int raised = fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);
    if (raised)
        feclearexcept(raised);
#endif
}

/* Faulting in a fresh result page by page can cost as much as the density. Ask for
   all its pages at once. This is only a hint, so a failure does not matter. */
static void map_pages(char *start, npy_intp bytes)
{
#ifdef MADV_POPULATE_WRITE
    if (bytes >= 1 << 20) {
        npy_intp before = (uintptr_t)start % sysconf(_SC_PAGESIZE);
        madvise(start - before, bytes + before, MADV_POPULATE_WRITE);
    }
#endif
}

/* Start fetching the block after the next, while the kernel works on this one. */
static void fetch_ahead(const double *block)
{
#ifdef __GNUC__
    for (int i = 0; i < BLOCK; i += 64 / sizeof(double))
        __builtin_prefetch(block + 2 * BLOCK + i);
#endif
}

static bool all_equal(int n, const double *values)
{
    if (values[0] != values[n - 1])
        return false;
    uint64_t first, bits, differences = 0;
    memcpy(&first, values, sizeof first);
    for (int i = 1; i < n; i++) {
        memcpy(&bits, &values[i], sizeof bits);
        differences |= bits ^ first;
    }
    return !differences;
}

/* Cut NumPy's strided run into blocks, copying only what is not contiguous. */
static void loop(char **args, const npy_intp *dimensions, const npy_intp *steps, void *data)
{
    const struct kernel *kernel = data;
    const int inputs = kernel->inputs, first_output = inputs + kernel->numbers;
    _Alignas(64) double buffers[MAX_BUFFERS][BLOCK];
    struct block b = {0};
    if (steps[first_output] == sizeof(double))
        map_pages(args[first_output], dimensions[0] * sizeof(double));
    for (npy_intp start = 0; start < dimensions[0]; start += b.n) {
        int most = dimensions[0] - start < BLOCK ? (int)(dimensions[0] - start) : BLOCK;
        b.n = most;
        for (int j = inputs; j < first_output; j++) /* a block ends where a number changes */
            for (int i = 1; steps[j] && i < b.n; i++)
                if (AT(j, start + i) != AT(j, start))
                    b.n = i;
        b.a = AT(inputs, start);
        b.b = AT(inputs + kernel->numbers / 2, start);
        b.turn = AT(first_output - 1, start);
        for (int j = 0; j < inputs; j++) {
            b.in[j] = steps[j] == sizeof(double) ? &AT(j, start) : buffers[j];
            if (b.in[j] == buffers[j] && (start == 0 || steps[j]))
                for (int i = 0; i < most; i++)
                    buffers[j][i] = AT(j, start + i);
            /* NumPy's own buffers hide that a parameter was broadcast. */
            b.fixed[j] = steps[j] == 0 || all_equal(b.n, b.in[j]);
        }
        for (int j = 0; j < kernel->outputs; j++) {
            bool in_place = steps[first_output + j] == sizeof(double);
            for (int k = 0; k < inputs; k++)
                in_place &= args[first_output + j] != args[k];
            b.out[j] = in_place ? &AT(first_output + j, start) : buffers[inputs + j];
        }
        for (int j = 0; j < first_output + kernel->outputs && start + 3 * BLOCK <= dimensions[0]; j++)
            if (steps[j] == sizeof(double))
                fetch_ahead(&AT(j, start));
        kernel->run(&b);
        for (int j = 0; j < kernel->outputs; j++)
            if (b.out[j] == buffers[inputs + j])
                for (int i = 0; i < b.n; i++)
                    AT(first_output + j, start + i) = b.out[j][i];
    }
    clear_flags();
}

static void array_loop(char **args, const npy_intp *dimensions, const npy_intp *steps, void *data)
{
    const struct kernel *kernel = data;
    double *arrays[MAX_OPERANDS];
    for (npy_intp i = 0; i < dimensions[0]; i++) {
        for (int j = 0; j < kernel->inputs + kernel->outputs; j++)
            arrays[j] = &AT(j, i);
        kernel->run_on_arrays(arrays, (const ptrdiff_t *)dimensions + 1);
    }
    clear_flags();
}

/* Point `data` at a Python number's value or a plain array's doubles. All arrays must
   have the shape of `*model`, the first. Returns false for anything else. */
static bool read_operand(PyObject *given, double *number, char **data, npy_intp *step,
                         PyArrayObject **model)
{
    if (PyFloat_Check(given) || PyLong_Check(given)) {
        *number = PyFloat_AsDouble(given);
        *data = (char *)number;
        *step = 0;
        if (*number != -1 || !PyErr_Occurred())
            return true;
        PyErr_Clear();
        return false;
    }
    PyArrayObject *array = (PyArrayObject *)given;
    if (!PyArray_CheckExact(given) || PyArray_TYPE(array) != NPY_DOUBLE ||
        !PyArray_ISCARRAY_RO(array) || !PyArray_NDIM(array) || PyArray_SIZE(array) > MOST_DIRECT)
        return false;
    *data = PyArray_BYTES(array);
    *step = sizeof(double);
    *model = *model ? *model : array;
    return PyArray_SAMESHAPE(array, *model);
}

/* Return an array of a short list of Python's floats, or else NULL with no error set. */
static PyObject *floats_as_array(PyObject *list)
{
    npy_intp size = PyList_Size(list);
    if (size > MOST_DIRECT)
        return NULL;
    PyObject *items = PyList_AsTuple(list); /* another thread may change the list */
    size = items ? PyTuple_Size(items) : 0;
    PyObject *array = items ? PyArray_SimpleNew(1, &size, NPY_DOUBLE) : NULL;
    for (npy_intp i = 0; array && i < size; i++) {
        PyObject *item = PyTuple_GetItem(items, i);
        if (PyFloat_Check(item) || PyLong_CheckExact(item))
            ((double *)PyArray_DATA((PyArrayObject *)array))[i] = PyFloat_AsDouble(item);
        else
            Py_CLEAR(array);
    }
    Py_XDECREF(items);
    if (PyErr_Occurred()) { /* the general way will meet it too, and report it */
        PyErr_Clear();
        Py_CLEAR(array);
    }
    return array;
}

/* Run a ufunc on `first` and the rest of its operands, if `read_operand` takes them all. */
static PyObject *run_directly(PyUFuncObject *ufunc, PyObject *first, PyObject *const *given)
{
    double numbers[MAX_OPERANDS];
    char *args[MAX_OPERANDS];
    npy_intp steps[MAX_OPERANDS];
    PyArrayObject *model = NULL;
    for (int j = 0; j < ufunc->nin; j++)
        if (!read_operand(j ? given[j] : first, &numbers[j], &args[j], &steps[j], &model))
            return Py_NewRef(Py_None);
    PyObject *results[MAX_OUTPUTS] = {NULL}, *returned = NULL;
    bool made = true;
    for (int j = 0, at = ufunc->nin; j < ufunc->nout && made; j++, at++) {
        if (model) {
            results[j] = PyArray_SimpleNew(PyArray_NDIM(model), PyArray_DIMS(model), NPY_DOUBLE);
            made = results[j] != NULL;
        }
        args[at] = results[j] ? PyArray_BYTES((PyArrayObject *)results[j]) : (char *)&numbers[at];
        steps[at] = sizeof(double);
    }
    if (made) {
        npy_intp size = model ? PyArray_SIZE(model) : 1;
        loop(args, &size, steps, ufunc->data[0]);
    }
    for (int j = 0; j < ufunc->nout && made && !model; j++)
        made = (results[j] = PyArray_Scalar(&numbers[ufunc->nin + j], float64, NULL)) != NULL;
    if (made)
        returned = ufunc->nout == 1 ? Py_NewRef(results[0]) : PyTuple_New(ufunc->nout);
    for (int j = 0; j < ufunc->nout; j++)
        if (returned && ufunc->nout > 1)
            PyTuple_SetItem(returned, j, results[j]);
        else
            Py_XDECREF(results[j]);
    return returned;
}

/* direct(ufunc, *operands): one of our ufuncs on numbers and short plain arrays, without
   NumPy's dispatch, which costs more than the kernel. The first operand may be a list of
   numbers. Returns None for any other call. */
static PyObject *direct(PyObject *module, PyObject *const *given, Py_ssize_t count)
{
    if (count < 2 || !Py_IS_TYPE(given[0], &PyUFunc_Type))
        return Py_NewRef(Py_None);
    PyUFuncObject *ufunc = (PyUFuncObject *)given[0];
    if (ufunc->ntypes != 1 || ufunc->functions[0] != loop || ufunc->nin != count - 1)
        return Py_NewRef(Py_None);
    PyObject *listed = PyList_CheckExact(given[1]) ? floats_as_array(given[1]) : NULL;
    PyObject *result = run_directly(ufunc, listed ? listed : given[1], given + 1);
    Py_XDECREF(listed);
    return result;
}

/* Put {kernel name: ufunc} into sets[name]. NumPy keeps the pointers it is given. */
static int add_set(PyObject *sets, const char *name, const struct kernel *kernels, void **data)
{
    static PyUFuncGenericFunction loops[] = {loop, array_loop};
    static char types[MAX_OPERANDS];
    memset(types, NPY_DOUBLE, sizeof types);
    PyObject *set = PyDict_New();
    int status = set ? PyDict_SetItemString(sets, name, set) : -1;
    for (int i = 0; i < KERNEL_COUNT && status == 0; i++) {
        const struct kernel *kernel = &kernels[i];
        data[i] = (void *)kernel;
        PyObject *ufunc = PyUFunc_FromFuncAndDataAndSignature(
            &loops[kernel->signature != NULL], &data[i], types, 1, kernel->inputs + kernel->numbers,
            kernel->outputs, PyUFunc_None, kernel->name, NULL, 0, kernel->signature);
        status = ufunc ? PyDict_SetItemString(set, kernel->name, ufunc) : -1;
        Py_XDECREF(ufunc);
    }
    Py_XDECREF(set);
    return status;
}

/* The sets that this CPU runs, fastest first. */
static int add_sets(PyObject *sets)
{
    static void *data[MAX_SETS][KERNEL_COUNT];
#ifdef X86_DISPATCH
    __builtin_cpu_init();
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    bool avx512 = avx2 && __builtin_cpu_supports("avx512f") &&
                  __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    if (avx512 && add_set(sets, "avx512", avx512_kernels, data[2]) < 0)
        return -1;
    if (avx2 && add_set(sets, "avx2", avx2_kernels, data[1]) < 0)
        return -1;
#endif
    return add_set(sets, "baseline", baseline_kernels, data[0]);
}

static PyMethodDef methods[] = {
    {"direct", (PyCFunction)(void (*)(void))direct, METH_FASTCALL, NULL},
    {"on_huge_pages", on_huge_pages, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,
    .m_name = "_compiled",
    .m_doc = "`sets` maps each usable instruction set to its ufuncs.",
    .m_size = -1,
    .m_methods = methods,
};

/* Some linker flags, such as -mpc32 and -mdaz-ftz, add start-up code that changes the
   floating-point state. This runs before it, and the module's start undoes the change. */
#if defined(__GNUC__) && defined(__ELF__)
#define RESTORES_STATE
static fenv_t state_before_loading;
__attribute__((constructor(101))) static void save_state(void)
{
    fegetenv(&state_before_loading);
}
#endif

PyMODINIT_FUNC PyInit__compiled(void)
{
#ifdef RESTORES_STATE
    fesetenv(&state_before_loading);
#endif
    import_array();
    import_umath();
    float64 = PyArray_DescrFromType(NPY_DOUBLE);
    PyObject *module = prepare_huge_pages() < 0 ? NULL : PyModule_Create(&definition);
    PyObject *sets = module ? PyDict_New() : NULL;
    if (!sets || add_sets(sets) < 0 || PyModule_AddObjectRef(module, "sets", sets) < 0)
        Py_CLEAR(module);
    Py_XDECREF(sets);
#ifdef Py_GIL_DISABLED
    /* Nothing static is written after this point, and the kernels use only the stack. */
    if (module && PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED) < 0)
        Py_CLEAR(module);
#endif
    return module;
}
