# Writes a source file that defines Migrations(), from the files of migrations/ in order.
function(nqueens_embed_migrations output)
  file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/migrations/*.sql)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  foreach(file IN LISTS files)
    file(READ ${file} sql)
    string(APPEND texts "R\"sql(${sql})sql\",\n")
  endforeach()
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT [[
#include <span>
namespace nqueens {
std::span<const char* const> Migrations() {
  static const char* const kTexts[] = {@texts@};
  return kTexts;
}
}
]])
endfunction()
