# Only the headers: backend/opencl/loader.c loads OpenCL when it is needed.
find_path(OPENCL_INCLUDE_DIR CL/cl.h REQUIRED)
find_package(Threads REQUIRED)
find_package(BZip2 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET cairo expat fontconfig geos hwloc inih liblz4 libpng proj sqlite3 zlib)
pkg_check_modules(WEB REQUIRED IMPORTED_TARGET libcurl libmicrohttpd)
# A copy of Jansson's own, for the reason that api/plain_numbers.c gives.
find_library(JANSSON_LIBRARY NAMES libjansson.a jansson REQUIRED)
# Only GDAL's headers and its library's name: read/gis/gdal.c loads it when it is needed.
find_package(GDAL 3.2 REQUIRED)
file(REAL_PATH ${GDAL_LIBRARY} gdal_library)
string(REGEX MATCH "libgdal\\.so\\.[0-9]+" gdal_name ${gdal_library})
find_library(CSV_LIBRARY csv REQUIRED)
find_library(RECAST_LIBRARY Recast REQUIRED)
find_library(DETOUR_LIBRARY Detour REQUIRED)
find_library(DETOUR_CROWD_LIBRARY DetourCrowd REQUIRED)
find_path(OSMIUM_INCLUDE_DIR osmium/osm.hpp REQUIRED)

# What code inside the library sees. The tests see it too.
add_library(wend_inside INTERFACE)
target_include_directories(wend_inside INTERFACE . ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(wend_inside INTERFACE OSMIUM_WITH_LZ4)
target_include_directories(wend_inside SYSTEM INTERFACE ${OPENCL_INCLUDE_DIR} ${OSMIUM_INCLUDE_DIR} ${RANDOM123_INCLUDE_DIR} ${GDAL_INCLUDE_DIRS})
target_compile_definitions(wend_inside INTERFACE WEND_VERSION="${PROJECT_VERSION}" GDAL_LIBRARY_NAME="${gdal_name}")
target_link_libraries(wend_inside INTERFACE
    Threads::Threads BZip2::BZip2 PkgConfig::LIBRARIES ${JANSSON_LIBRARY} ${CSV_LIBRARY}
    ${RECAST_LIBRARY} ${DETOUR_LIBRARY} ${DETOUR_CROWD_LIBRARY} ${CMAKE_DL_LIBS} m)

function(embed name)
    list(JOIN ARGN "|" paths)
    add_custom_command(OUTPUT ${name}.c DEPENDS ${ARGN} VERBATIM
        COMMAND ${CMAKE_COMMAND} -DNAME=${name} "-DINPUT=${paths}" -P ${PROJECT_SOURCE_DIR}/kernels/embed.cmake)
endfunction()

# The report's page, Leaflet and three.js, as C strings.
find_path(LEAFLET_DIR leaflet.min.js PATHS /usr/share/javascript/leaflet REQUIRED)
find_path(THREE_DIR three.min.js PATHS /usr/share/javascript/three REQUIRED)
set(page ${CMAKE_CURRENT_SOURCE_DIR}/write/report/page)
set(scripts data words pens drawing map player solids scene fit opening lists export panel)
list(TRANSFORM scripts REPLACE ".+" "${page}/\\0.js")
embed(report_libraries ${LEAFLET_DIR}/leaflet.min.js ${THREE_DIR}/three.min.js ${THREE_DIR}/examples/js/controls/OrbitControls.js)
embed(report_style ${LEAFLET_DIR}/leaflet.css ${page}/style.css)
embed(report_body ${page}/body.html)
embed(report_scripts ${scripts})
embed(sketch_script ${CMAKE_CURRENT_SOURCE_DIR}/serve/sketch.js)
set(page_sources report_libraries.c report_style.c report_body.c report_scripts.c)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c *.cpp)
set(vector_sources ${sources})
set(vector_names "/backend/cpu/kernels.c$|_vectors.c$")
list(FILTER vector_sources INCLUDE REGEX ${vector_names})
list(FILTER sources EXCLUDE REGEX "/host/(cli|mpi|serve|fetch)/|${vector_names}")
add_library(wend_stages OBJECT ${sources} ${page_sources})
target_link_libraries(wend_stages PRIVATE wend_inside)
# At -O3, GCC fuses the loops over lanes and leaves them scalar.
set(vector_flags -fno-trapping-math "$<$<C_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>"
    "$<$<AND:$<C_COMPILER_ID:GNU>,$<CONFIG:Release>>:-O2>")
set(objects $<TARGET_OBJECTS:wend_stages> $<TARGET_OBJECTS:wend_programs>)

# One binary runs anywhere: the vector code is compiled for each instruction set, and one is chosen at run time.
set(instruction_sets portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(APPEND instruction_sets avx2 avx512)
    set(avx2_flags -mavx2 -mbmi -mbmi2 -mpopcnt)
    set(avx512_flags ${avx2_flags} -mavx512f -mavx512vl -mavx512dq -mavx512bw -mprefer-vector-width=512)
endif()
foreach(set ${instruction_sets})
    add_library(wend_${set} OBJECT ${vector_sources})
    target_link_libraries(wend_${set} PRIVATE wend_inside)
    target_compile_definitions(wend_${set} PRIVATE INSTRUCTION_SET=${set})
    target_compile_options(wend_${set} PRIVATE ${${set}_flags} ${vector_flags})
    list(APPEND objects $<TARGET_OBJECTS:wend_${set}>)
endforeach()

add_library(wend SHARED ${objects})
add_library(wend::wend ALIAS wend)
target_include_directories(wend PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_options(wend PRIVATE -Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/package/exports.map
    -Wl,--wrap=localeconv,--wrap=stdin)
target_link_libraries(wend PRIVATE wend_inside)
set_target_properties(wend PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINKER_LANGUAGE CXX)

if(WEND_TESTS)
    add_library(wend_whole STATIC ${objects})
    target_link_libraries(wend_whole PUBLIC wend_inside)
    set_target_properties(wend_whole PROPERTIES LINKER_LANGUAGE CXX)
endif()

# The commands are shared with the Python package, which runs them in its own process.
file(GLOB command_sources CONFIGURE_DEPENDS cli/*.c serve/*.c fetch/*.c)
list(FILTER command_sources EXCLUDE REGEX "/main.c$")
add_library(wend_commands STATIC ${command_sources} sketch_script.c)
target_include_directories(wend_commands PUBLIC .)
target_link_libraries(wend_commands PUBLIC wend PRIVATE PkgConfig::WEB ${JANSSON_LIBRARY} Threads::Threads m ${CMAKE_DL_LIBS})
add_executable(wend_command cli/main.c)
target_link_libraries(wend_command PRIVATE wend_commands)
set_target_properties(wend_command PROPERTIES OUTPUT_NAME wend)

# The command loads this module only under mpirun.
find_package(MPI COMPONENTS C)
if(MPI_C_FOUND AND NOT SKBUILD)
    add_library(wend_mpi MODULE mpi/launcher.c)
    target_include_directories(wend_mpi PRIVATE . ${PROJECT_SOURCE_DIR}/include)
    target_link_libraries(wend_mpi PRIVATE MPI::MPI_C)
    set_target_properties(wend_mpi PROPERTIES PREFIX "" OUTPUT_NAME wend-mpi)
endif()

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR AND NOT SKBUILD)
    add_subdirectory(package)
endif()
