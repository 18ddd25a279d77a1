# The program once more, from the same objects, with everything but glibc linked in.
enable_language(ASM)
set(CMAKE_UNITY_BUILD OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS OFF)
set(from ${PROJECT_BINARY_DIR}/sources)

file(GLOB borrowed
  ${from}/fmtlib-*/src/format.cc ${from}/spdlog-*/src/*.cpp
  ${from}/highway-*/hwy/aligned_allocator.cc ${from}/highway-*/hwy/per_target.cc
  ${from}/highway-*/hwy/targets.cc
  ${from}/prometheus-cpp-*/core/src/*.cc ${from}/prometheus-cpp-*/core/src/detail/*.cc)
file(GLOB httplib ${from}/cpp-httplib-*/split.py)
add_custom_command(OUTPUT out/httplib.cc COMMAND python3 ${httplib})
add_library(borrowed STATIC ${borrowed} out/httplib.cc)
file(GLOB highway ${from}/highway-*.*[0-9])
target_include_directories(borrowed PRIVATE ${highway})
target_compile_definitions(borrowed PRIVATE SPDLOG_COMPILED_LIB SPDLOG_FMT_EXTERNAL
  $<TARGET_PROPERTY:nqueens_kernels,INTERFACE_COMPILE_DEFINITIONS>)
target_compile_options(borrowed PRIVATE -w $<TARGET_PROPERTY:nqueens_web,COMPILE_OPTIONS> -Wno-error)

set(system /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE})
add_custom_command(OUTPUT old_symbols.s old_symbols.options DEPENDS old-symbols
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/old-symbols /lib/${CMAKE_LIBRARY_ARCHITECTURE}/libc.so.6
          /lib/${CMAKE_LIBRARY_ARCHITECTURE}/libm.so.6)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS old_glibc.c)
file(STRINGS old_glibc.c replaced REGEX "^[a-z].* __wrap_")
list(TRANSFORM replaced REPLACE "^[a-z0-9_]+ __wrap_([a-z0-9_]+).*" "LINKER:--wrap=\\1")

file(GLOB archives ${system}/libabsl_*.a)
foreach(name grpc++_reflection grpc++ grpc gpr upb address_sorting cares re2 protobuf ssl crypto z
    brotlienc brotlidec brotlicommon sqlite3 boost_context)
  list(APPEND archives ${system}/lib${name}.a)
endforeach()
set(rooms borrowed)
foreach(room client web remote worker server proto messages kernels planners)
  list(APPEND rooms nqueens_${room})
endforeach()
foreach(room IN LISTS rooms)
  list(APPEND archives $<TARGET_FILE:${room}>)
endforeach()
if(CMAKE_CUDA_COMPILER)
  list(APPEND archives $<TARGET_FILE:CUDA::cudart_static>)
endif()

add_executable(nqueens_portable $<TARGET_OBJECTS:nqueens_main> old_glibc.c old_symbols.s)
add_dependencies(nqueens_portable ${rooms})
set_target_properties(nqueens_portable PROPERTIES LINKER_LANGUAGE CXX LINK_DEPENDS "${archives}")
# Before 2.34 these three hold functions that libc has now, and they must be searched first.
target_link_libraries(nqueens_portable PRIVATE -Wl,--start-group ${archives} -Wl,--end-group
  -Wl,--no-as-needed -l:libpthread.so.0 -l:libdl.so.2 -l:librt.so.1)
target_link_options(nqueens_portable PRIVATE -s -static-libstdc++ -static-libgcc ${replaced}
  LINKER:--gc-sections,-z,now,-z,relro LINKER:@${CMAKE_CURRENT_BINARY_DIR}/old_symbols.options)
