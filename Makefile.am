# One library for each layer. Each depends only on those after it: cli, api, server, schema, solver.

AM_CPPFLAGS = -I$(srcdir) -D_GNU_SOURCE $(JANSSON_CFLAGS) $(DAEMON_CFLAGS)
# Without fused multiply-adds, every build gives the same bits.
AM_CFLAGS = -std=c11 -Wall -Wextra -ffp-contract=off -fno-math-errno $(EXTRA_CFLAGS)
ARFLAGS = cr

bin_PROGRAMS = freshet
noinst_LIBRARIES = libapi.a libserver.a libschema.a libsolver.a libbaseline.a
kernels = libbaseline.a
# The kernels and the solver call each other.
layers = libapi.a libserver.a libschema.a libsolver.a $(kernels) libsolver.a
libraries = $(layers) $(DAEMON_LIBS) $(JANSSON_LIBS)

freshet_SOURCES = \
	cli/check.c cli/cli.h cli/io.c cli/main.c cli/run.c cli/serve.c
freshet_LDADD = $(libraries)
freshet_DEPENDENCIES = $(layers)

libapi_a_SOURCES = \
	api/about.c api/api.c api/api.h api/jobs.c api/listen.c api/listen.h api/problem.c \
	api/problem.h api/request.c api/request.h api/results.c api/routes.c api/routes.h \
	api/watch.c

libserver_a_SOURCES = \
	server/db.c server/db.h server/execute.c server/execute.h server/job.c server/job.h \
	server/log.c server/log.h server/packing.c server/packing.h server/server.c server/server.h \
	server/store.c server/store.h server/store_jobs.c server/store_private.h \
	server/store_runs.c server/workers.c server/workers.h

libschema_a_SOURCES = \
	schema/buffer.c schema/buffer.h schema/chunk.h schema/chunk_memory.c schema/chunk_memory.h \
	schema/compute.c schema/compute.h schema/document.c schema/document.h \
	schema/document_envelope.c schema/document_hydrographs.c schema/document_profiles.c \
	schema/document_summary.c schema/document_type.h schema/doubts.c schema/doubts.h \
	schema/embedded.c schema/embedded.h schema/json_write.c schema/json_write.h \
	schema/read_breach.c schema/read_channel.c schema/read_dam.c schema/read_flow.c \
	schema/read_output.c schema/read_parts.h schema/read_scheme.c schema/read_structure.h \
	schema/read_structures.c schema/reader.c schema/reader.h schema/scenario.c \
	schema/scenario.h schema/suggest.c schema/suggest.h schema/summary.c schema/summary.h \
	schema/summary_structure.c schema/summary_structure.h schema/table.c schema/table.h \
	schema/timestamp.c schema/timestamp.h schema/units.c schema/units.h
nodist_libschema_a_SOURCES = embedded_files.c

libsolver_a_SOURCES = \
	solver/arena.c solver/arena.h solver/backwater.c solver/backwater.h solver/band.c \
	solver/band.h solver/blend.c solver/blend.h solver/boundary.c solver/boundary.h \
	solver/channel.c solver/channel.h solver/comparison.c solver/comparison.h solver/envelope.c \
	solver/envelope.h solver/gauges.c solver/gauges.h solver/grid.c solver/grid.h \
	solver/hydraulics.c solver/hydraulics.h solver/isa.c solver/isa.h solver/lateral.c \
	solver/lateral.h solver/model.h solver/numeric.c solver/numeric.h solver/recorder.c \
	solver/recorder.h solver/riemann.c solver/riemann.h solver/run.c solver/run.h \
	solver/scheme.c solver/scheme.h solver/schemes/blocks.c solver/schemes/blocks.h \
	solver/schemes/box/box.c solver/schemes/box/box.h solver/schemes/box/fit.c \
	solver/schemes/box/newton.c solver/schemes/cells.c solver/schemes/cells.h \
	solver/schemes/comparison/characteristics.c solver/schemes/comparison/differences.c \
	solver/schemes/dora/bore.c solver/schemes/dora/diffusive.c solver/schemes/dora/dora.c \
	solver/schemes/dora/dora.h solver/schemes/dora/kinematic.c solver/schemes/ends.c \
	solver/schemes/ends.h solver/schemes/flux_split.c solver/schemes/godunov/godunov.c \
	solver/schemes/godunov/parabola.c solver/schemes/godunov/parabola.h \
	solver/schemes/joint_linear.c solver/schemes/joint_linear.h solver/schemes/joints.c \
	solver/schemes/joints.h solver/schemes/muscl/jointed.c solver/schemes/muscl/jointed.h \
	solver/schemes/muscl/kernel.h solver/schemes/muscl/muscl.c solver/schemes/muscl/rare.c \
	solver/schemes/muscl/vector.h solver/schemes/pace.c solver/schemes/pace.h \
	solver/schemes/sources.c solver/schemes/sources.h solver/schemes/stretch.c \
	solver/schemes/stretch.h solver/schemes/waf.c solver/section.c solver/section.h \
	solver/series.c solver/series.h solver/settle.c solver/settle.h solver/settle_implicit.c \
	solver/simd.h solver/simulation.c solver/simulation.h solver/site.c solver/site.h \
	solver/site_solve.c solver/steady.c solver/steady.h solver/step.c solver/step.h \
	solver/structures/breach.c solver/structures/breach.h solver/structures/dam.c \
	solver/structures/estimates.c solver/structures/estimates.h solver/structures/gate.c \
	solver/structures/loss.c solver/structures/opening.c solver/structures/opening.h \
	solver/structures/pool.h solver/structures/structure.c solver/structures/structure.h \
	solver/structures/weir.c solver/structures/weir.h solver/survey.c solver/survey.h \
	solver/warnings.c solver/warnings.h solver/zones.c solver/zones.h

# The kernels: one source, built for each instruction set.

kernel_sources = \
	solver/envelope_kernel.c solver/schemes/muscl/flux_kernel.c \
	solver/schemes/muscl/predict_kernel.c solver/schemes/muscl/update_kernel.c
libbaseline_a_SOURCES = $(kernel_sources)
libbaseline_a_CFLAGS = $(AM_CFLAGS) -DKERNEL_ISA=baseline
if X86_64
noinst_LIBRARIES += libavx2.a libavx512.a
kernels += libavx2.a libavx512.a
libavx2_a_SOURCES = $(kernel_sources)
libavx2_a_CFLAGS = $(AM_CFLAGS) -DKERNEL_ISA=avx2 -mavx2
libavx512_a_SOURCES = $(kernel_sources)
libavx512_a_CFLAGS = $(AM_CFLAGS) -DKERNEL_ISA=avx512 -mavx512f -mavx512dq
endif

# Files that are built into the program. Migrations are applied in this order.

migrations = \
	schema/migrations/001_jobs.sql
examples = \
	examples/cascade.json examples/chute-and-jump.json examples/dam-break.json \
	examples/flood-day-failure.json examples/river-flood-us.json \
	examples/sunny-day-failure.json examples/surveyed-valley.json examples/tidal-inlet.json
descriptions = schema/scenario.schema.json schema/openapi.json
embedded = $(migrations) $(examples) $(descriptions)

embedded_files.c: $(embedded) build-aux/embed Makefile
	$(AM_V_GEN)$(SHELL) $(srcdir)/build-aux/embed $(srcdir) $(embedded) > $@.tmp && mv $@.tmp $@

CLEANFILES = embedded_files.c

exampledir = $(docdir)/examples
dist_example_DATA = $(examples)
dist_pkgdata_DATA = $(descriptions)
dist_doc_DATA = \
	LICENSE README.md docs/accuracy.md docs/api.md docs/development.md docs/methods.md \
	docs/results.md docs/scenario.md docs/schemes.md docs/structures.md

# Tests

python_tests = \
	tests/api/test_commands.py tests/api/test_http.py tests/api/test_jobs.py \
	tests/api/test_manual.py tests/api/test_results.py tests/api/test_scenarios.py \
	tests/api/test_store.py tests/conftest.py tests/pytest.ini tests/support/daemon.py \
	tests/support/exact.py tests/support/program.py tests/support/rivers.py \
	tests/verification/test_battery.py tests/verification/test_dams.py \
	tests/verification/test_implicit.py tests/verification/test_properties.py \
	tests/verification/test_reporting.py tests/verification/test_steady.py \
	tests/verification/test_structures.py tests/verification/test_waves.py
EXTRA_DIST = $(migrations) $(python_tests) build-aux/embed build-aux/packages.sh quickstart

if HAVE_CHECK
check_PROGRAMS = unit-tests
unit_tests_SOURCES = \
	tests/unit/format.c tests/unit/main.c tests/unit/numeric.c tests/unit/run.c \
	tests/unit/scheme.c tests/unit/section.c tests/unit/structure.c tests/unit/unit.h
unit_tests_CFLAGS = $(AM_CFLAGS) $(CHECK_CFLAGS)
unit_tests_LDADD = $(libraries) $(CHECK_LIBS)
unit_tests_DEPENDENCIES = $(layers)

check-local: freshet$(EXEEXT) unit-tests$(EXEEXT)
	./unit-tests$(EXEEXT)
	FRESHET=$(abs_builddir)/freshet$(EXEEXT) $(PYTHON) -B -m pytest $(srcdir)/tests $(PYTEST_FLAGS)
else
check-local:
	@echo "The tests need the Check library. Install it and run configure again." >&2; exit 1
endif
