cmake_minimum_required(VERSION 3.18)
set(CMAKE_OSX_DEPLOYMENT_TARGET 13.0 CACHE STRING "The oldest macOS that Electron runs on")
project(residua CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

set(RESIDUA_SANITIZE "" CACHE STRING "Value for -fsanitize=")
option(RESIDUA_WERROR "Treat warnings as errors" OFF)

find_package(Threads REQUIRED)
find_program(CCACHE ccache)
if(CCACHE AND NOT MSVC)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

if(MSVC)
  add_compile_options(/W3 /EHsc /utf-8 /bigobj /MP /permissive- $<$<BOOL:${RESIDUA_WERROR}>:/WX>)
  set(FLAGS_avx2 /arch:AVX2)
  set(FLAGS_avx512 /arch:AVX512)
  if(CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
    execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                            ${CMAKE_STATIC_LINKER_FLAGS})
  endif()
else()
  # Without errno and traps the compiler may vectorise sqrt and comparisons; no value changes.
  add_compile_options(-Wall -Wextra -fno-math-errno -fno-trapping-math $<$<BOOL:${RESIDUA_WERROR}>:-Werror>)
  set(FLAGS_avx2 -mavx2 -mfma)
  set(FLAGS_avx512 -mavx2 -mfma -mavx512f -mavx512dq -mavx512vl)
endif()
if(RESIDUA_WERROR AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # These come from the optimiser's guesses, often inside system headers, and change with every release of GCC.
  foreach(guess maybe-uninitialized uninitialized array-bounds stringop-overflow stringop-overread free-nonheap-object
                alloc-size-larger-than= aggressive-loop-optimizations nonnull restrict)
    add_compile_options(-Wno-error=${guess})
  endforeach()
  if(CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
    add_compile_options(-Wno-error=dangling-reference)
  endif()
endif()

function(add_addon name)
  add_library(${name} SHARED ${ARGN} ${CMAKE_JS_SRC})
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".node")
  target_include_directories(${name} PRIVATE native/src)
  target_include_directories(${name} SYSTEM PRIVATE ${CMAKE_JS_INC})
  # A worker thread that is being ended takes no exceptions, and without the last definition that aborts the process.
  target_compile_definitions(${name} PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NOMINMAX
                                             NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
  target_link_libraries(${name} PRIVATE ${CMAKE_JS_LIB} Threads::Threads ${CMAKE_DL_LIBS})
endfunction()

add_addon(probe native/probe.cpp)

# This follows the probe, which the build script must be able to load into a plain Node.
if(RESIDUA_SANITIZE)
  add_compile_options(-fsanitize=${RESIDUA_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=${RESIDUA_SANITIZE})
  add_compile_definitions(RESIDUA_SANITIZED)
endif()

include(native/eigen/eigen.cmake)

# One target per instruction set. The build script picks among them, and probe.node tells the loader which will run.
file(GLOB_RECURSE SOURCES CONFIGURE_DEPENDS native/src/*.cpp)
if(NOT MSVC)
  # Its loops are over a few scattered numbers each, where setting up vectors costs more than the work.
  set_source_files_properties(native/src/solve/multigrid/smoother/arrangement.cpp PROPERTIES COMPILE_OPTIONS -fno-tree-vectorize)
endif()
foreach(variant portable avx2 avx512)
  add_addon(residua-${variant} ${SOURCES})
  target_compile_options(residua-${variant} PRIVATE ${FLAGS_${variant}})
  target_link_libraries(residua-${variant} PRIVATE factorisation)
endforeach()
