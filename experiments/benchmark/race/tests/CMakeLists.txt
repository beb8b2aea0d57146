steklov_unit_test(race steklov_race)
