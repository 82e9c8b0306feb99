#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "lattice/enumeration.hpp"

namespace nb = nanobind;
using namespace foldsched::lattice;

NB_MODULE(lattice, module) {
  module.attr("FRACTION_BITS") = fraction_bits;
  module.attr("LARGEST_COEFFICIENT") = largest_coefficient;
  module.attr("LARGEST_COORDINATE") = largest_coordinate;
  nb::class_<Enumeration>(module, "Enumeration")
      .def(nb::init<std::vector<Vector>, Vector, Vector, const std::vector<Bound>&>())
      .def("advance", &Enumeration::advance, nb::call_guard<nb::gil_scoped_release>())
      .def_prop_ro("steps", &Enumeration::steps)
      .def_prop_ro("finished", &Enumeration::finished)
      .def_prop_ro("overflowed", &Enumeration::overflowed);
}
