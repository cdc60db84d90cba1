/* Glue: offers each instruction set's kernels as NumPy ufuncs. No mathematics. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#define NPY_TARGET_VERSION NPY_2_0_API_VERSION
#include <numpy/arrayobject.h>
#include <numpy/arrayscalars.h>
#include <numpy/ufuncobject.h>

#include <fenv.h>
#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

#include "kernels.h"

enum { MAX_OPERANDS = MAX_INPUTS + 1 + MAX_OUTPUTS, MAX_SETS = 3 };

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

/* Cut NumPy's strided run into blocks, copying only what is not contiguous. */
static void loop(char **args, const npy_intp *dimensions, const npy_intp *steps, void *data)
{
    const struct kernel *kernel = data;
    const int turn = kernel->inputs, first_output = turn + 1;
    double inputs[MAX_INPUTS][BLOCK], outputs[MAX_OUTPUTS][BLOCK];
    struct block b = {0};
    if (steps[first_output] == sizeof(double))
        map_pages(args[first_output], dimensions[0] * sizeof(double));
    for (npy_intp start = 0; start < dimensions[0]; start += b.n) {
        int most = dimensions[0] - start < BLOCK ? (int)(dimensions[0] - start) : BLOCK;
        b.turn = AT(turn, start);
        b.n = steps[turn] ? 1 : most;
        while (b.n < most && AT(turn, start + b.n) == b.turn)
            b.n++;
        for (int j = 0; j < kernel->inputs; j++) {
            b.fixed[j] = steps[j] == 0 || dimensions[0] == 1;
            b.in[j] = steps[j] == sizeof(double) ? &AT(j, start) : inputs[j];
            if (b.in[j] == inputs[j] && (start == 0 || !b.fixed[j]))
                for (int i = 0; i < most; i++)
                    inputs[j][i] = AT(j, start + i);
        }
        for (int j = 0; j < kernel->outputs; j++) {
            bool direct = steps[first_output + j] == sizeof(double);
            for (int k = 0; k < kernel->inputs; k++)
                direct &= args[first_output + j] != args[k];
            b.out[j] = direct ? &AT(first_output + j, start) : outputs[j];
        }
        kernel->run(&b);
        for (int j = 0; j < kernel->outputs; j++)
            if (b.out[j] == outputs[j])
                for (int i = 0; i < b.n; i++)
                    AT(first_output + j, start + i) = outputs[j][i];
    }
    clear_flags();
}

/* at_point(ufunc, *numbers): one of our ufuncs at one point, without NumPy's dispatch,
   which costs ten times the kernel. Returns None for any other call. */
static PyObject *at_point(PyObject *module, PyObject *const *args, Py_ssize_t count)
{
    if (count < 1 || !Py_IS_TYPE(args[0], &PyUFunc_Type))
        Py_RETURN_NONE;
    PyUFuncObject *ufunc = (PyUFuncObject *)args[0];
    if (ufunc->ntypes != 1 || ufunc->functions[0] != loop || ufunc->nout != 1 ||
        ufunc->nin != count - 1)
        Py_RETURN_NONE;
    double values[MAX_INPUTS + 1], result;
    struct block b = {.n = 1, .out = {&result}};
    for (int j = 0; j < ufunc->nin; j++) {
        if (!PyFloat_Check(args[j + 1]) && !PyLong_Check(args[j + 1]))
            Py_RETURN_NONE;
        values[j] = PyFloat_AsDouble(args[j + 1]);
        if (values[j] == -1 && PyErr_Occurred())
            return NULL;
    }
    const struct kernel *kernel = ufunc->data[0];
    for (int j = 0; j < kernel->inputs; j++) {
        b.in[j] = &values[j];
        b.fixed[j] = true;
    }
    b.turn = values[kernel->inputs];
    kernel->run(&b);
    clear_flags();
    PyObject *scalar = PyArrayScalar_New(Double);
    if (scalar)
        PyArrayScalar_ASSIGN(scalar, Double, result);
    return scalar;
}

/* Put {kernel name: ufunc} into sets[name]. NumPy keeps the pointers it is given. */
static int add_set(PyObject *sets, const char *name, const struct kernel *kernels, void **data)
{
    static PyUFuncGenericFunction loops[] = {loop};
    static char types[MAX_OPERANDS];
    memset(types, NPY_DOUBLE, sizeof types);
    PyObject *set = PyDict_New();
    int status = set ? PyDict_SetItemString(sets, name, set) : -1;
    for (int i = 0; i < KERNEL_COUNT && status == 0; i++) {
        const struct kernel *kernel = &kernels[i];
        data[i] = (void *)kernel;
        PyObject *ufunc =
            PyUFunc_FromFuncAndData(loops, &data[i], types, 1, kernel->inputs + 1,
                                    kernel->outputs, PyUFunc_None, kernel->name, NULL, 0);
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
    {"at_point", (PyCFunction)(void (*)(void))at_point, METH_FASTCALL, NULL},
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
    PyObject *module = PyModule_Create(&definition);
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
