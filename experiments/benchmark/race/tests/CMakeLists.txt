steklov_unit_test(race steklov_race)
if(TEST unit.race)
  set_tests_properties(unit.race PROPERTIES LABELS "unit;slow")
endif()
