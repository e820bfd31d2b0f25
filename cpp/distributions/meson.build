kernel_sources += files(
  'quadratic_form.cpp',
  'ratio_tail.cpp',
  'student_tail.cpp',
  'tail_table.cpp',
)
