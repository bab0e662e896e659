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
	cli/backup.c cli/check.c cli/cli.h cli/import.c cli/io.c cli/local_study.c \
	cli/local_study.h cli/main.c cli/options.c cli/options.h cli/run.c cli/serve.c \
	cli/worker.c
freshet_LDADD = $(libraries)
freshet_DEPENDENCIES = $(layers)

libapi_a_SOURCES = \
	api/about.c api/access.c api/access.h api/api.c api/api.h api/clients.c api/clients.h \
	api/gzip.c api/gzip.h api/import.c api/jobs.c api/listen.c api/listen.h api/metrics.c \
	api/metrics.h api/page.c api/problem.c api/problem.h api/request.c api/request.h \
	api/results.c api/routes.c api/routes.h api/tokens.c api/tokens.h api/watch.c

libserver_a_SOURCES = \
	server/job.c server/job.h server/log.c server/log.h server/remote/attempt.c \
	server/remote/attempt.h server/remote/broker.c server/remote/broker.h server/remote/crew.c \
	server/remote/crew.h server/remote/relay.c server/remote/relay.h \
	server/remote/relay_answers.c server/remote/relay_private.h server/remote/shelf.c \
	server/remote/shelf.h server/server.c server/server.h server/store/backup.c \
	server/store/backup.h server/store/batch.c server/store/batch.h server/store/db.c \
	server/store/db.h server/store/folder.c server/store/folder.h server/store/jobs.c \
	server/store/packing.c server/store/packing.h server/store/private.h server/store/runs.c \
	server/store/store.c server/store/store.h server/store/upkeep.c server/work/courier.c \
	server/work/courier.h server/work/dispatch.c server/work/dispatch.h \
	server/work/dispatch_private.h server/work/dispatch_reports.c server/work/execute.c \
	server/work/execute.h server/work/workers.c server/work/workers.h

libschema_a_SOURCES = \
	schema/buffer.c schema/buffer.h schema/embedded.c schema/embedded.h schema/import/dates.c \
	schema/import/dates.h schema/import/hecras/fields.c schema/import/hecras/hecras.c \
	schema/import/hecras/hecras.h schema/import/hecras/section.c schema/import/hecras/weir.c \
	schema/import/import.c schema/import/import.h schema/import/importer.c \
	schema/import/importer.h schema/import/mascaret.c schema/import/numbers.c \
	schema/import/numbers.h schema/import/reaches.c schema/import/reaches.h \
	schema/import/sections.c schema/import/sections.h schema/import/table/columns.c \
	schema/import/table/curve.c schema/import/table/heading.c schema/import/table/heading.h \
	schema/import/table/layout.c schema/import/table/series.c schema/import/table/sheet.c \
	schema/import/table/sheet.h schema/import/table/survey.c schema/import/table/table.c \
	schema/import/table/table.h schema/import/table/times.c schema/import/table/usgs.c \
	schema/import/table/usgs.h schema/json_write.c schema/json_write.h schema/limits.c \
	schema/limits.h schema/read/breach.c schema/read/breach_time.c schema/read/breach_time.h \
	schema/read/channel.c schema/read/dam.c schema/read/doubts.c schema/read/doubts.h \
	schema/read/flow.c schema/read/output.c schema/read/parts.h schema/read/plan.c \
	schema/read/reader.c schema/read/reader.h schema/read/scheme.c schema/read/slope.c \
	schema/read/slope.h schema/read/structure.h schema/read/structures.c schema/read/survey.c \
	schema/read/survey.h schema/results/chunk.c schema/results/chunk.h \
	schema/results/chunk_memory.c schema/results/chunk_memory.h schema/results/compute.c \
	schema/results/compute.h schema/results/document.c schema/results/document.h \
	schema/results/document_ensemble.c schema/results/document_envelope.c \
	schema/results/document_hydrographs.c schema/results/document_profiles.c \
	schema/results/document_summary.c schema/results/document_type.h schema/results/plains.c \
	schema/results/plains.h schema/results/summary.c schema/results/summary.h \
	schema/results/summary_boundary.c schema/results/summary_boundary.h \
	schema/results/summary_structure.c schema/results/summary_structure.h \
	schema/results/table.c schema/results/table.h schema/results/thinning.c \
	schema/results/thinning.h schema/scenario.c schema/scenario.h schema/study/ensemble.c \
	schema/study/ensemble.h schema/study/grid_check.c schema/study/grid_check.h \
	schema/study/member.c schema/study/member.h schema/study/plan.h schema/study/sampling.c \
	schema/study/sampling.h schema/study/statistics.c schema/study/statistics.h \
	schema/study/study.c schema/study/study.h schema/study/vary.c schema/study/vary.h \
	schema/suggest.c schema/suggest.h schema/text.c schema/text.h schema/timestamp.c \
	schema/timestamp.h schema/units.c schema/units.h
nodist_libschema_a_SOURCES = embedded_files.c

libsolver_a_SOURCES = \
	solver/base/arena.c solver/base/arena.h solver/base/isa.c solver/base/isa.h \
	solver/base/numeric.c solver/base/numeric.h solver/base/series.c solver/base/series.h \
	solver/base/simd.h solver/channel.c solver/channel.h solver/geometry/banks.c \
	solver/geometry/banks.h solver/geometry/blend.c solver/geometry/blend.h \
	solver/geometry/compound.c solver/geometry/compound.h solver/geometry/grid.c \
	solver/geometry/grid.h solver/geometry/ground.c solver/geometry/ground.h \
	solver/geometry/interpolation.c solver/geometry/interpolation.h solver/geometry/layout.c \
	solver/geometry/layout.h solver/geometry/parts.c solver/geometry/parts.h \
	solver/geometry/reach_tables.c solver/geometry/reach_tables.h solver/geometry/section.c \
	solver/geometry/section.h solver/geometry/strips.c solver/geometry/strips.h \
	solver/geometry/survey.c solver/geometry/survey.h solver/hydraulics/boundary.c \
	solver/hydraulics/boundary.h solver/hydraulics/hydraulics.c solver/hydraulics/hydraulics.h \
	solver/hydraulics/lateral.c solver/hydraulics/lateral.h solver/hydraulics/portal.c \
	solver/hydraulics/portal.h solver/hydraulics/riemann.c solver/hydraulics/riemann.h \
	solver/hydraulics/step.c solver/hydraulics/step.h solver/levees/land.c \
	solver/levees/land.h solver/levees/levees.c solver/levees/levees.h solver/levees/routing.c \
	solver/levees/routing.h solver/model.h solver/record/bounds.c solver/record/bounds.h \
	solver/record/comparison.c solver/record/comparison.h solver/record/current.c \
	solver/record/current.h solver/record/envelope.c solver/record/envelope.h \
	solver/record/gauges.c solver/record/gauges.h solver/record/recorder.c \
	solver/record/recorder.h solver/record/warnings.c solver/record/warnings.h solver/run.c \
	solver/run.h solver/scheme.c solver/scheme.h solver/schemes/blocks.c \
	solver/schemes/blocks.h solver/schemes/box/box.c solver/schemes/box/box.h \
	solver/schemes/box/fit.c solver/schemes/box/newton.c solver/schemes/cells.c \
	solver/schemes/cells.h solver/schemes/comparison/characteristics.c \
	solver/schemes/comparison/differences.c solver/schemes/dora/bore.c \
	solver/schemes/dora/diffusive.c solver/schemes/dora/dora.c solver/schemes/dora/dora.h \
	solver/schemes/dora/kinematic.c solver/schemes/eddies.c solver/schemes/eddies.h \
	solver/schemes/ends.c solver/schemes/ends.h solver/schemes/flux_split.c \
	solver/schemes/godunov/godunov.c solver/schemes/godunov/parabola.c \
	solver/schemes/godunov/parabola.h solver/schemes/joint_linear.c \
	solver/schemes/joint_linear.h solver/schemes/joints.c solver/schemes/joints.h \
	solver/schemes/muscl/jointed.c solver/schemes/muscl/jointed.h \
	solver/schemes/muscl/kernel.h solver/schemes/muscl/muscl.c solver/schemes/muscl/rare.c \
	solver/schemes/muscl/vector.h solver/schemes/pace.c solver/schemes/pace.h \
	solver/schemes/sources.c solver/schemes/sources.h solver/schemes/stretch.c \
	solver/schemes/stretch.h solver/schemes/waf.c solver/simulation.c solver/simulation.h \
	solver/start/backwater.c solver/start/backwater.h solver/start/band.c solver/start/band.h \
	solver/start/initial.c solver/start/initial.h solver/start/settle.c solver/start/settle.h \
	solver/start/settle_implicit.c solver/start/steady.c solver/start/steady.h \
	solver/start/zones.c solver/start/zones.h solver/structures/breach.c \
	solver/structures/breach.h solver/structures/dam.c solver/structures/estimates.c \
	solver/structures/estimates.h solver/structures/flank.c solver/structures/flank.h \
	solver/structures/flank_table.c solver/structures/gate.c solver/structures/loss.c \
	solver/structures/opening.c solver/structures/opening.h solver/structures/pool.h \
	solver/structures/site.c solver/structures/site.h solver/structures/site_solve.c \
	solver/structures/structure.c solver/structures/structure.h solver/structures/weir.c \
	solver/structures/weir.h

# The kernels: one source, built for each instruction set.

kernel_sources = \
	solver/record/current_kernel.c solver/record/envelope_kernel.c \
	solver/schemes/muscl/flux_kernel.c solver/schemes/muscl/predict_kernel.c \
	solver/schemes/muscl/update_kernel.c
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
	schema/migrations/001_jobs.sql schema/migrations/002_upkeep.sql \
	schema/migrations/003_studies.sql schema/migrations/004_unequal_cells.sql
examples = \
	examples/cascade.json examples/chute-and-jump.json examples/dam-break.json \
	examples/flood-day-failure.json examples/river-flood-us.json \
	examples/sunny-day-failure.json examples/surveyed-valley.json examples/tidal-inlet.json \
	examples/town-behind-levee.json
surveys = \
	examples/files/alder.g01 examples/files/alder.geo examples/files/alder.prj \
	examples/files/gauge.rdb examples/files/inflow.csv examples/files/rating.rdb \
	examples/files/sections.csv examples/files/storage.csv
descriptions = schema/scenario.schema.json schema/openapi.json
web = \
	web/api.js web/compare.js web/dom.js web/draft.js web/form/channel.js web/form/faults.js \
	web/form/fields.js web/form/flow.js web/form/form.css web/form/form.js web/form/import.js \
	web/form/json.js web/form/preview.js web/form/run.js web/form/structures.js \
	web/form/uncertainty.js web/format.js web/icon.svg web/index.html web/inputs.js \
	web/job/ensemble.js web/job/frames.js web/job/hydrographs.js web/job/job.css \
	web/job/job.js web/job/surface.js web/job/tables.js web/jobs.js web/main.js web/page.css \
	web/plot/axes.js web/plot/band.js web/plot/colours.js web/plot/marks.js web/plot/plot.js \
	web/plot/river.js web/plot/samples.js web/plot/section.js web/quick.js web/reference.js \
	web/start.js web/token.js
embedded = $(migrations) $(examples) $(descriptions) $(web)

embedded_files.c: $(embedded) $(CHART_JS) build-aux/embed Makefile
	$(AM_V_GEN)$(SHELL) $(srcdir)/build-aux/embed $(srcdir) $(embedded) \
	    web/chart.min.js=$(CHART_JS) > $@.tmp && mv $@.tmp $@

CLEANFILES = embedded_files.c

deployment = \
	deploy/Containerfile deploy/build-deb deploy/debian/control deploy/debian/freshet.default \
	deploy/debian/freshet.freshet-worker.service deploy/debian/freshet.service \
	deploy/debian/freshet.sysusers deploy/debian/rules deploy/grafana/dashboard.json \
	deploy/grafana/datasource.yaml deploy/nats-server.conf deploy/nginx.conf
dist_pkgdata_DATA = $(descriptions)
dist_man_MANS = docs/freshet.1
manual = \
	LICENSE README.md docs/api.md docs/architecture.md docs/dashboards.md docs/development.md \
	docs/first-study.md docs/importing.md docs/methods.md docs/operating.md docs/page.md \
	docs/page.png docs/plots/convergence.svg docs/plots/exact.svg docs/plots/volume.svg \
	docs/results.md docs/scenario.md docs/schemes.md docs/speed.md docs/structures.md \
	docs/uncertainty.md docs/validation.md docs/workers.md
# In the folders of the source, so that the manual's links hold.
nobase_dist_doc_DATA = $(manual) $(examples) $(surveys) $(deployment) schema/scenario.schema.json

# Tests

test_files = \
	tests/api/test_access.py tests/api/test_commands.py tests/api/test_dashboards.py \
	tests/api/test_ensemble_jobs.py tests/api/test_http.py tests/api/test_jobs.py \
	tests/api/test_limits.py tests/api/test_manual.py tests/api/test_operation.py \
	tests/api/test_remote.py tests/api/test_results.py tests/api/test_scenarios.py \
	tests/api/test_store.py tests/bench/daemon_bench.py tests/bench/ensemble_bench.py \
	tests/bench/solver_bench.py tests/bench/stress_bench.py tests/browser/conftest.py \
	tests/browser/test_form.py tests/browser/test_job.py tests/conftest.py tests/fuzz/cells.c \
	tests/fuzz/fuzz.h tests/fuzz/hecras.c tests/fuzz/mascaret.c tests/fuzz/rdb.c \
	tests/fuzz/run tests/fuzz/scenario.c tests/fuzz/table.c tests/fuzz/words.dict \
	tests/imports/test_resaved.py tests/imports/test_rivers.py tests/imports/test_tables.py \
	tests/install/run tests/pytest.ini tests/stores/format-1.db.gz tests/stores/format-2.db.gz \
	tests/stores/format-3.db.gz tests/stores/format-4.db.gz tests/stores/half-done-study.db.gz \
	tests/support/broker.py tests/support/browser.py tests/support/credentials.py \
	tests/support/daemon.py tests/support/exact.py tests/support/files.py \
	tests/support/plains.py tests/support/program.py tests/support/rivers.py \
	tests/support/solutions.py tests/support/validation.py tests/validation/report.py \
	tests/validation/run tests/verification/test_battery.py tests/verification/test_bounds.py \
	tests/verification/test_conduits.py tests/verification/test_dams.py \
	tests/verification/test_defaults.py tests/verification/test_ensembles.py \
	tests/verification/test_flanks.py tests/verification/test_grid.py \
	tests/verification/test_implicit.py tests/verification/test_levees.py \
	tests/verification/test_losses.py tests/verification/test_openings.py \
	tests/verification/test_plains.py tests/verification/test_properties.py \
	tests/verification/test_reporting.py tests/verification/test_sections.py \
	tests/verification/test_steady.py tests/verification/test_structures.py \
	tests/verification/test_waves.py
EXTRA_DIST = $(migrations) $(web) $(test_files) build-aux/embed build-aux/packages.sh quickstart

bench: bench-solver

bench-%: freshet$(EXEEXT)
	FRESHET=$(abs_builddir)/freshet$(EXEEXT) $(PYTHON) -B $(srcdir)/tests/bench/$*_bench.py

.PHONY: bench

# For tests/fuzz/run, which configures a build with clang.
fuzz-%: tests/fuzz/%.c tests/fuzz/fuzz.h $(layers)
	$(COMPILE) -fsanitize=fuzzer -o $@ $< $(libraries) $(LIBS)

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
