foreach(name machine options rate support table)
  steklov_unit_test(${name} steklov_support)
endforeach()
