project(
  'lmcore',
  ['c', 'cpp'],
  version: '0.1.0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.3',
  default_options: [
    'cpp_std=c++17',
    'buildtype=release',
    'warning_level=0',
    'unity=on',
    'unity_size=64',
  ],
)

compiler = meson.get_compiler('cpp')
if compiler.get_argument_syntax() != 'gcc'
  error('lmcore needs the vector extensions of GCC or Clang; set CXX to one of them (on Windows, MinGW-w64).')
endif
# GCC's garbage collector costs a tenth of the build, unless it may wait for 512 MB.
if compiler.get_id() == 'gcc'
  add_project_arguments('-pipe', '--param=ggc-min-heapsize=524288', language: 'cpp')
  # GCC can park a value in an MMX register, which leaves every later long double NaN.
  add_project_arguments(compiler.get_supported_arguments('-mno-mmx'), language: 'cpp')
endif
if host_machine.system() == 'windows' and compiler.get_id() == 'gcc'
  # Windows aligns the stack to 16 bytes, and GCC spills wider vectors as if it were more.
  unaligned = '-Wa,-muse-unaligned-vector-move'
  if get_option('simd') and not compiler.has_argument(unaligned)
    error('AVX on Windows needs binutils 2.38 or later; or pass -Csetup-args=-Dsimd=false.')
  endif
  add_project_arguments(compiler.get_supported_arguments(unaligned, '-Wa,-mbig-obj'), language: 'cpp')
  # Python does not look for MinGW's libraries on the PATH.
  add_project_link_arguments('-static', language: ['c', 'cpp'])
endif
headers = include_directories('cpp', 'lmcore/include')
threads = dependency('threads')

subdir('cpp')

instruction_sets = {'baseline': ['-DLMCORE_LANES=2']}
if host_machine.cpu_family() == 'x86_64'
  avx2 = ['-mavx2', '-mfma']
  instruction_sets += {
    'avx2': avx2 + ['-DLMCORE_LANES=4'],
    'avx512': avx2 + ['-mavx512f', '-mavx512dq', '-mavx512vl', '-DLMCORE_LANES=8'],
  }
  if get_option('wide_lanes')
    instruction_sets += {'wide': avx2 + ['-DLMCORE_LANES=8', '-Wno-psabi']}
  endif
endif

builds = {}
foreach name, flags : instruction_sets
  if name != 'baseline' and not get_option('simd')
    continue
  endif
  flags += ['-ffp-contract=fast', '-fno-math-errno']
  kernels = static_library(
    'kernels_' + name,
    kernel_sources,
    include_directories: headers,
    cpp_args: flags,
    # Larger units make an edit slow to compile, and smaller ones a clean build.
    override_options: ['unity_size=18'],
    gnu_symbol_visibility: 'inlineshidden',
    pic: true,
  )
  builds += {name: {'flags': flags, 'kernels': kernels}}
  executable(
    'check_kernels_' + name,
    'tests/kernels/check_kernels.cpp',
    cpp_args: flags,
    override_options: ['optimization=1'],
    include_directories: headers,
    link_with: kernels,
    dependencies: threads,
    build_by_default: not get_option('python'),
  )
endforeach

if not get_option('python')
  subdir_done()
endif
add_languages('cython', native: false)
py = import('python').find_installation(pure: false)
dependencies = [dependency('pybind11'), threads]
subdir('src')

foreach name, build : builds
  py.extension_module(
    '_kernels_' + name,
    binding_sources,
    cpp_args: build['flags'] + [
      '-DLMCORE_MODULE=_kernels_' + name,
      '-DLMCORE_VERSION="@0@"'.format(meson.project_version()),
      '-DLMCORE_COMPILER="@0@ @1@"'.format(compiler.get_id(), compiler.version()),
    ],
    c_args: '-fno-exceptions',
    # Nothing in the bindings is hot, and they take twice as long to compile at full optimisation.
    override_options: ['optimization=1'],
    include_directories: headers,
    link_with: build['kernels'],
    dependencies: dependencies,
    install: true,
    subdir: 'lmcore',
  )
endforeach

py.extension_module(
  'cython_api',
  'src/cython_api.pyx',
  # Under this name, Cython finds the declarations in lmcore/cython_api.pxd.
  cython_args: ['--module-name', 'lmcore.cython_api', '-I', meson.project_source_root()],
  include_directories: headers,
  override_options: ['unity=off', 'optimization=2'],
  install: true,
  subdir: 'lmcore',
)

caches = run_command(
  py, '-c', 'import glob; print(*glob.glob("**/__pycache__", root_dir="lmcore", recursive=True))',
  check: true,
).stdout().split()
install_subdir(
  'lmcore',
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_directories: caches,
)
