# Defines the target `factorisation`: Eigen's sparse direct solvers if Eigen is installed or can be fetched, else nothing.
option(RESIDUA_EIGEN "Use Eigen for sparse direct solves" ON)

if(RESIDUA_EIGEN)
  set(fetched ${CMAKE_BINARY_DIR}/eigen-3.4.0)
  find_path(EIGEN_HEADERS Eigen/SparseLU PATHS /opt/homebrew/include ${fetched} PATH_SUFFIXES eigen3)
  if(NOT EIGEN_HEADERS)
    # FetchContent and EXPECTED_HASH would both turn a machine without network into a failed build.
    file(DOWNLOAD https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz ${fetched}.tar.gz
         INACTIVITY_TIMEOUT 10 TIMEOUT 60 TLS_VERIFY ON STATUS ignored)
    if(EXISTS ${fetched}.tar.gz)
      file(SHA256 ${fetched}.tar.gz digest)
    endif()
    if(digest STREQUAL "8586084f71f9bde545ee7fa6d00288b264a2b7ac3607b974e54d13e7162c1c72")
      file(ARCHIVE_EXTRACT INPUT ${fetched}.tar.gz DESTINATION ${CMAKE_BINARY_DIR})
      set(EIGEN_HEADERS ${fetched})
    endif()
  endif()
endif()

if(RESIDUA_EIGEN AND EIGEN_HEADERS)
  add_library(factorisation STATIC ${CMAKE_CURRENT_LIST_DIR}/factorisation.cpp)
  target_include_directories(factorisation PRIVATE native/src)
  target_include_directories(factorisation SYSTEM PRIVATE ${EIGEN_HEADERS})
  target_compile_definitions(factorisation PUBLIC RESIDUA_EIGEN PRIVATE EIGEN_MPL2_ONLY)
else()
  add_library(factorisation INTERFACE)
  # The configure step's output is hidden, so the build says it.
  add_custom_target(without-eigen COMMAND ${CMAKE_COMMAND} -E echo
                    "Building without Eigen (Debian: libeigen3-dev): direct solves use slower band elimination." VERBATIM)
  add_dependencies(probe without-eigen)
endif()
