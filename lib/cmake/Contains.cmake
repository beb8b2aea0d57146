# Fails unless the file PAGE holds the whole text of the file PART.
file(READ ${PAGE} page)
file(READ ${PART} part)
string(FIND "${page}" "${part}" found)
if(found EQUAL -1)
  message(FATAL_ERROR "${PAGE} no longer shows ${PART} as it is.")
endif()
