#include <nanobind/nanobind.h>
#include <nanobind/stl/shared_ptr.h>

#include "core/stop.hpp"

namespace nb = nanobind;
using foldsched::Stop;

NB_MODULE(core, module) {
  // A solver that was stopped may still hold its flags when the interpreter exits.
  nb::set_leak_warnings(false);
  nb::exception<foldsched::Stopped>(module, "Stopped");
  nb::class_<Stop>(module, "Stop")
      .def(nb::init<double>())
      .def(nb::init<std::shared_ptr<Stop>>())
      .def("set", &Stop::set)
      .def("is_set", &Stop::is_set)
      .def("poll", &Stop::poll)
      .def("remaining", &Stop::remaining);
}
