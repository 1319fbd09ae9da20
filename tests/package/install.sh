#!/usr/bin/env bash
# What a user of the source archive does: unpack, install, remove the source, and build on it.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix=$work/prefix
unset MAKEFLAGS MAKELEVEL DESTDIR
CC=${CC:-cc} CXX=${CXX:-c++} FC=${FC:-gfortran}
STRICT='-Wall -Wextra -Wpedantic -Werror'

in_source() { make -s -C "$work/source" BUILD=build CFLAGS=-O0 "$@" > /dev/null; }
flags() { PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config "$@"; }
files_in() { (cd "$1" && find . ! -type d | sort); }

# The first number after "cd = " on standard input is within 0.3% of the argument.
drag_is() {
    awk -v exact="$1" '{ print } sub(/.*cd = /, "") && !seen++ { error = $0 / exact - 1 }
                       END { exit !(seen && error * error < 9e-6) }'
}

the_archive_installs() {
    make -s dist BUILD="$work" > /dev/null
    mkdir "$work/source"
    tar -xzf "$work"/libfeflow-*.tar.gz -C "$work/source" --strip-components=1
    in_source install PREFIX="$prefix"
}

a_staged_install_has_the_same_files_and_does_not_name_its_stage() {
    in_source install PREFIX=/opt/feflow DESTDIR="$work/the stage"
    diff <(files_in "$prefix") <(files_in "$work/the stage/opt/feflow")
    grep -qx prefix=/opt/feflow "$work/the stage/opt/feflow/lib/pkgconfig/feflow.pc"
    [ -z "$(grep -rl 'the stage' "$work/the stage/opt/feflow/"{bin,lib})" ]
}

uninstall_leaves_no_file() {
    in_source uninstall PREFIX=/opt/feflow DESTDIR="$work/the stage"
    diff /dev/null <(files_in "$work/the stage")
}

the_tools_run_without_the_source() {
    rm -rf "$work/source"
    cd "$work"
    for tool in "$prefix"/bin/*; do
        [ "$("$tool" --version)" = "${tool##*/} $(flags --modversion feflow)" ]
    done
    "$prefix/bin/feflow-solve" --case cylinder --no-adapt --json | grep '"status": "converged"'
}

every_header_compiles_alone_as_c_and_as_cpp() {
    for header in "$prefix"/include/feflow/*.h; do
        case ${header##*/} in
        mpi.h | petsc.h) options=$(flags --cflags feflow-petsc) ;;
        *) options="$STRICT $(flags --cflags feflow)" ;;
        esac
        printf '#include <feflow/%s>\nint main(void) { return 0; }\n' "${header##*/}" > alone.c
        $CC -std=c11 $options -fsyntax-only alone.c
        $CXX -std=c++11 $options -fsyntax-only -x c++ alone.c
    done
}

examples=$prefix/share/doc/feflow/examples

the_c_examples_build_from_pkg_config() {
    for example in "$examples"/*.c; do
        package=$(grep -qE 'feflow/(mpi|petsc)\.h' "$example" && echo feflow-petsc || echo feflow)
        package+=$(grep -qE 'feflow/(stall|cartesian)\.h' "$example" && echo ' feflow-gas' || true)
        package+=$(grep -qE 'feflow/(vortex|multipole)\.h' "$example" && echo ' feflow-vortex' || true)
        $CC "$example" $(flags --cflags --libs $package) -o "$(basename "$example" .c)"
    done
    ./first_solve | tee shared.txt
}

static_linking_gives_the_same_result() {
    libraries=$(flags --static --libs feflow)
    $CC "$examples/first_solve.c" $(flags --cflags feflow) ${libraries/-lfeflow/-l:libfeflow.a} -o static
    [ -z "$(readelf -d static | grep 'NEEDED.*libfeflow')" ]
    ./static | diff shared.txt -
}

cpp_gets_the_published_drag() {
    $CXX -std=c++11 $STRICT "$examples/from_cpp.cpp" $(flags --cflags --libs feflow) -o from_cpp
    ./from_cpp | drag_is 5.5795
}

fortran_gets_the_published_drag() {
    $FC -std=f2008 -Wall -Werror "$examples/from_fortran.f90" $(flags --libs feflow) -o from_fortran
    ./from_fortran | drag_is 5.5795
}

a_host_gets_the_same_on_two_ranks_and_despite_its_own_options() {
    ./inside_host | cut -d, -f1 | tee one_rank.txt
    [ "$(grep -c 'cd = [0-9]' one_rank.txt)" = 4 ]
    mpiexec -n 2 ./inside_host -snes_max_it 1 -options_left no | cut -d, -f1 | diff one_rank.txt -
}

for fact in the_archive_installs \
    a_staged_install_has_the_same_files_and_does_not_name_its_stage \
    uninstall_leaves_no_file \
    the_tools_run_without_the_source \
    every_header_compiles_alone_as_c_and_as_cpp \
    the_c_examples_build_from_pkg_config \
    static_linking_gives_the_same_result \
    cpp_gets_the_published_drag \
    fortran_gets_the_published_drag \
    a_host_gets_the_same_on_two_ranks_and_despite_its_own_options; do
    echo "[ RUN      ] $fact"
    $fact
done
echo "[  PASSED  ]"
