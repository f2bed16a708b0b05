// The published test suites, in the order in which they were added.

export interface Suite {
  name: string;
  /** Its sdist on PyPI. Without one, the suite is a part of CPython's `test` package. */
  version?: string;
  /** For an sdist, where pytest is the default. */
  framework?: 'unittest';
  /**
   * With these the suite gets an environment of its own, which also holds its package and where pytest loads
   * every plugin. Without, it shares the benchmark's, where pytest loads none by itself.
   */
  needs?: string[];
  /** The checkout is a copy of the installed package, for one that has to be built and carries its tests. */
  isInstalled?: true;
  tests: string[];
  /** For pytest. */
  options?: string;
  /** Expressions for pytest's `-k`. */
  leftOut?: string[];
  /** Written into the checkout, to do what the project's own test script would. */
  files?: Record<string, string>;
  /** Where bugs are planted, and the tests that are then run. */
  planting?: { source: string; tests?: string[]; bugs: number };
  /** For the checks of Rewind: the package's folder, the tests that are recorded, and a release with real bugs. */
  rewinding?: { source: string; tests?: string[]; earlier: string };
}

export const newestPytest = 'pytest==9.2.0';

const each = (pattern: string, names: string) => names.split(/\s+/).map((name) => pattern.replace('*', name));

const zopeInterface = 'zope-interface==8.7';
const neededByDjango = [newestPytest, 'pytest-django==4.14.0', 'Django==5.2.20'];
const neededByGevent = ['greenlet==3.5.6', 'zope-event==6.2'];
const neededByTwisted = [
  'automat==25.4.16',
  'constantly==23.10.4',
  'hyperlink==21.0.0',
  'incremental==24.11.0',
];

export const suites: Suite[] = [
  { name: 'toolz', version: '1.2.0', tests: ['toolz'], planting: { source: 'toolz', bugs: 35 } },
  {
    name: 'click',
    version: '8.5.1',
    tests: ['tests'],
    planting: {
      source: 'src/click/core.py',
      tests: ['tests/test_basic.py', 'tests/test_arguments.py', 'tests/test_commands.py'],
      bugs: 20,
    },
    rewinding: {
      source: 'src/click',
      tests: each('tests/test_*.py', 'basic arguments commands options defaults formatting shell_completion'),
      earlier: '8.5.0',
    },
  },
  {
    name: 'more-itertools',
    version: '11.2.1',
    tests: ['tests'],
    planting: {
      source: 'more_itertools/recipes.py',
      tests: ['tests/test_recipes.py', '-k', 'not Prime and not Factor and not Sieve'],
      bugs: 10,
    },
  },
  {
    name: 'attrs',
    options: '-p _hypothesis_pytestplugin',
    version: '26.1.0',
    tests: ['tests'],
    planting: { source: 'src/attr/validators.py', tests: ['tests/test_validators.py'], bugs: 10 },
  },
  {
    name: 'tenacity',
    version: '9.2.1',
    tests: ['tests'],
    // The shared environment has no tornado.
    options: '--ignore=tests/test_tornado.py',
    // It allows its own code one millisecond.
    leftOut: ['test_sleeps'],
    planting: { source: 'tenacity', bugs: 10 },
  },
  {
    name: 'janus',
    options: '-p pytest_asyncio.plugin -o addopts=',
    version: '2.1.1',
    tests: ['tests/test_async.py', 'tests/test_mixed.py', 'tests/test_sync.py'],
  },
  {
    name: 'cachetools',
    version: '8.0.5',
    tests: ['tests'],
    planting: { source: 'src/cachetools/__init__.py', tests: ['tests', '-k', 'not Thread'], bugs: 15 },
  },
  {
    name: 'packaging',
    version: '26.4',
    tests: ['tests/test_markers.py', 'tests/test_requirements.py', 'tests/test_specifiers.py'],
  },
  { name: 'test_threading', tests: ['test.test_threading'] },
  { name: 'test_concurrent_futures', tests: ['test.test_concurrent_futures'] },
  { name: 'test_unittest', tests: ['test.test_unittest'] },

  {
    name: 'flask',
    version: '3.1.3',
    needs: ['pytest==9.0.2', 'werkzeug==3.1.5', 'asgiref==3.13.0', 'greenlet==3.5.6', 'python-dotenv==1.2.4'],
    tests: ['tests'],
  },
  {
    name: 'structlog',
    version: '26.1.0',
    needs: [
      newestPytest,
      'pytest-asyncio==1.5.0',
      'pytest-randomly==5.1.0',
      'simplejson==4.3.0',
      'time-machine==3.6.0',
    ],
    tests: ['tests'],
    options: '--randomly-seed=1',
  },
  {
    name: 'pydantic',
    version: '2.14.3',
    needs: [
      newestPytest,
      'pytest-mock==3.17.0',
      'pytest-benchmark==5.3.1',
      'pytest-run-parallel==0.10.0',
      'dirty-equals==0.11',
      'email-validator==2.4.0',
      'faker==40.54.0',
      'jsonschema==4.26.0',
      'pytz==2026.6',
      'time-machine==3.6.0',
    ],
    tests: each(
      'tests/test_*.py',
      `main edge_cases validators validate_call dataclasses generics forward_ref fields config
        serialize errors aliases root_model type_adapter deprecated computed_fields private_attributes
        annotated datetime utils`,
    ),
  },
  {
    name: 'trio',
    version: '0.35.0',
    needs: [newestPytest, 'async-generator==1.10'],
    tests: each(
      'src/trio/*.py',
      `_core/_tests/test_run _core/_tests/test_asyncgen _core/_tests/test_cancelled
        _core/_tests/test_exceptiongroup_gc _core/_tests/test_instrumentation _core/_tests/test_ki
        _core/_tests/test_local _core/_tests/test_parking_lot _tests/test_channel _tests/test_sync
        _tests/test_threads _tests/test_testing _tests/test_timeouts _tests/test_util _tests/test_path
        _tests/test_file_io _tests/test_deprecate _tests/test_signals _tests/test_tracing
        _tests/test_highlevel_serve_listeners`,
    ),
    leftOut: [
      // They depend on timing.
      'test_current_time',
      'test_timekeeping',
      'stress_test',
    ],
  },
  {
    name: 'joblib',
    version: '1.6.0',
    needs: [
      newestPytest,
      'pytest-asyncio==1.5.0',
      'pytest-timeout==2.4.0',
      'pytest-run-parallel==0.10.0',
      'numpy==2.2.6',
      'lz4==4.4.5',
      'threadpoolctl==3.8.0',
    ],
    tests: [
      ...each('joblib/test/test_*.py', 'config memory memory_async func_inspect utils'),
      ...each(
        'joblib/test/test_parallel.py::test_*',
        `parallel_pickling error_capture error_in_task_iterator exception_dispatch
        nested_loop_with_exception_with_loky mutate_input_with_threads dispatch_one_job invalid_backend
        invalid_njobs invalid_batch_size retrieval_context parallel_with_exhausted_iterator
        zero_worker_backend`,
      ),
    ],
    leftOut: [
      // They depend on timing.
      'expires_after',
      'age_limit',
      'lazily_load',
      'race_condition',
      'defined_in_jupyter',
    ],
  },

  { name: 'pluggy', version: '1.7.0', needs: [newestPytest], tests: ['testing'] },
  {
    name: 'tornado',
    version: '6.6.1',
    needs: [],
    tests: each(
      'tornado.test.*_test',
      `web gen concurrent locks queues testing template escape httputil httpserver websocket routing
        options log util`,
    ),
    framework: 'unittest',
    files: {
      'tornado/test/__init__.py':
        'import logging; logging.getLogger("tornado.access").setLevel(logging.CRITICAL)',
    },
  },
  {
    name: 'test_asyncio',
    tests: each(
      'test.test_asyncio.test_*',
      `tasks taskgroups futures futures2 base_events timeouts locks queues runners context
        eager_task_factory pep492 threads staggered`,
    ),
  },
  {
    name: 'test_language',
    tests: each(
      'test.test_*',
      `exceptions generators coroutines contextlib contextlib_async with except_star exception_group
        traceback class scope grammar asyncgen raise yield_from exception_variations baseexception patma
        super decorators listcomps named_expressions`,
    ),
  },
  {
    name: 'werkzeug',
    version: '3.1.9',
    needs: [
      newestPytest,
      'pytest-timeout==2.4.0',
      'cffi==2.1.1',
      'cryptography==50.0.2',
      'ephemeral-port-reserve==1.1.4',
      'watchdog==7.1.0',
    ],
    tests: ['tests'],
    options: '--ignore=tests/test_serving.py',
  },

  {
    name: 'jinja2',
    version: '3.1.6',
    needs: [newestPytest, 'trio==0.35.0'],
    tests: ['tests'],
    rewinding: { source: 'src/jinja2', earlier: '3.1.4' },
  },
  {
    name: 'marshmallow',
    version: '4.4.0',
    needs: [newestPytest, 'simplejson==4.3.0'],
    tests: ['tests'],
    // Two of its ids hold the time of day.
    leftOut: ['test_invalid_datetime_deserialization'],
    rewinding: { source: 'src/marshmallow', earlier: '4.1.0' },
  },
  {
    name: 'anyio',
    version: '4.16.0',
    needs: [
      newestPytest,
      'pytest-mock==3.17.0',
      'pytest-timeout==2.4.0',
      'blockbuster==1.5.29',
      'hypothesis==6.170.15',
      'psutil==7.2.2',
      'trio==0.35.0',
      'trustme==1.2.1',
      'uvloop==0.23.0',
    ],
    tests: each('tests/*.py', 'test_taskgroups test_contextmanagers test_futures'),
    leftOut: [
      // They depend on timing.
      'cancelled_before_timeout',
    ],
  },
  {
    name: 'starlette',
    version: '1.10.0',
    needs: [
      newestPytest,
      'trio==0.35.0',
      'blockbuster==1.5.29',
      'httpx==0.28.1',
      'httpx2==2.16.2',
      'itsdangerous==2.2.0',
      'jinja2==3.1.6',
      'opentelemetry-sdk==1.45.2',
      'python-multipart==0.0.34',
      'pyyaml==6.0.3',
      'backports-zstd==1.8.0',
    ],
    tests: ['tests'],
    leftOut: [
      // It fails for root.
      'invalid_dir_permissions',
    ],
  },
  {
    name: 'sqlalchemy',
    version: '2.1.9',
    needs: [newestPytest, 'greenlet==3.5.6'],
    tests: each(
      'test/*.py',
      `base/test_events base/test_except base/test_utils engine/test_transaction orm/test_session
        orm/test_transaction orm/test_query sql/test_compiler`,
    ),
  },

  {
    name: 'jsonschema',
    version: '4.26.0',
    needs: [newestPytest, 'jsonpath-ng==1.16.0'],
    tests: each(
      'jsonschema/tests/test_*.py',
      `validators exceptions format types utils deprecations jsonschema_test_suite`,
    ),
  },
  {
    name: 'httpx',
    version: '0.28.1',
    needs: [
      'pytest==8.3.4',
      'anyio==4.6.2.post1',
      'trio==0.27.0',
      'uvicorn==0.32.1',
      'trustme==1.2.1',
      'cryptography==50.0.2',
      'chardet==5.2.0',
      'h2==4.4.1',
      'brotli==1.2.1',
      'zstandard==0.25.0',
      'socksio==1.0.0',
    ],
    tests: each(
      'tests/*',
      `models client/test_auth.py client/test_redirects.py client/test_cookies.py
        client/test_event_hooks.py test_asgi.py test_wsgi.py test_content.py test_decoders.py
        test_multipart.py test_auth.py`,
    ),
  },
  {
    name: 'typer',
    version: '0.29.1',
    needs: [newestPytest, 'pytest-sugar==1.1.1', 'coverage==7.17.3'],
    tests: ['tests'],
    options: '--ignore=tests/test_tutorial --ignore=tests/test_completion --ignore=tests/test_cli',
  },
  {
    name: 'django-filter',
    version: '26.2',
    needs: [
      newestPytest,
      'pytest-django==4.14.0',
      'Django==5.2.20',
      'djangorestframework==3.18.3',
      'pytz==2026.6',
    ],
    tests: ['tests'],
    options: '--ds=tests.settings',
  },
  {
    name: 'pytest',
    version: '9.2.0',
    needs: [
      'pytest-xdist==3.9.0',
      'attrs==26.1.0',
      'hypothesis==6.170.15',
      'mock==5.2.0',
      'numpy==2.2.6',
      'setuptools==84.2.1',
    ],
    tests: each(
      'testing/*.py',
      `test_runner test_unittest code/test_excinfo code/test_code python/raises python/raises_group
        python/approx test_recwarn test_monkeypatch`,
    ),
  },

  {
    name: 'networkx',
    version: '3.7',
    needs: [newestPytest, 'numpy==2.2.6', 'scipy==1.15.3'],
    tests: each(
      'networkx/*/tests',
      `classes algorithms/shortest_paths algorithms/traversal algorithms/components utils`,
    ),
  },
  {
    name: 'aiosqlite',
    version: '0.22.1',
    needs: [],
    tests: ['aiosqlite.tests.smoke'],
    framework: 'unittest',
  },
  {
    name: 'tablib',
    version: '3.10.0',
    needs: [
      newestPytest,
      'pytest-cov==7.1.0',
      'odfpy==1.4.1',
      'openpyxl==3.1.5',
      'pandas==2.3.3',
      'pyyaml==6.0.3',
      'tabulate==0.10.0',
      'xlrd==2.0.2',
      'xlwt==1.3.0',
    ],
    tests: ['tests'],
  },
  {
    name: 'pyparsing',
    version: '3.3.3',
    needs: [newestPytest, 'railroad-diagrams==3.0.1', 'jinja2==3.1.6'],
    tests: ['tests/test_simple_unit.py', 'tests/test_unit.py::Test02_WithoutPackrat'],
  },
  {
    name: 'falcon',
    version: '4.4.0',
    needs: [newestPytest],
    tests: each(
      'tests/test_*.py',
      `httperror error_handlers middleware after_hooks before_hooks headers query_params request_attrs
        uri_templates utils`,
    ),
  },

  {
    name: 'cattrs',
    version: '26.2.1',
    needs: [newestPytest, 'pytest-benchmark==5.3.1', 'hypothesis==6.170.15', 'immutables==0.21'],
    tests: each(
      'tests/test_*.py',
      `v generics any cols dataclasses dicts errors factory_hooks final literals newtypes optionals
        recursive self`,
    ),
  },
  {
    name: 'wtforms',
    version: '3.3.2',
    needs: [newestPytest, 'babel==2.18.0', 'email-validator==2.4.0'],
    tests: ['tests'],
  },
  {
    name: 'tinydb',
    version: '4.9.0',
    needs: [newestPytest, 'pytest-cov==7.1.0', 'pyyaml==6.0.3'],
    tests: ['tests'],
  },
  {
    name: 'fire',
    version: '0.7.1',
    needs: [newestPytest, 'hypothesis==6.170.15'],
    tests: ['fire'],
    leftOut: [
      // Hypothesis gives its examples a deadline.
      'fuzz',
    ],
  },

  {
    name: 'dask',
    version: '2026.11.0',
    needs: [
      newestPytest,
      'pytest-cov==7.1.0',
      'pytest-mock==3.17.0',
      'pytest-timeout==2.4.0',
      'numpy==2.2.6',
      'fsspec==2026.9.0',
      'locket==1.0.0',
      'partd==1.4.2',
      'pyyaml==6.0.5',
      'toolz==1.2.0',
    ],
    tests: [
      ...each('dask/tests/test_*.py', 'tokenize multiprocessing threaded local delayed task_spec'),
      // These reach comprehensions whose variable is also a cell.
      ...each('dask/bag/tests/test_bag.py::test_*', 'zip groupby_tasks groupby_tasks_names groupby_tasks_3'),
      ...each(
        'dask/array/tests/test_array_core.py::test_*',
        `map_blocks map_blocks2 map_blocks3 map_blocks_block_info
        map_blocks_with_constants map_blocks_with_kwargs map_blocks_with_chunks map_blocks_dtype_inference
        map_blocks_with_changed_dimension`,
      ),
      ...each(
        'dask/array/tests/test_routines.py::test_*',
        'histogramdd histogramdd_edges histogramdd_raise_incompat_shape',
      ),
    ],
  },
  {
    name: 'cloudpickle',
    // Later sdists have no tests. The suites of dask and joblib use the current release.
    version: '2.2.1',
    needs: [newestPytest, 'psutil==7.2.2', 'typing-extensions==4.16.0'],
    tests: ['tests/cloudpickle_test.py::CloudPickleTest', 'tests/cloudpickle_file_test.py'],
    files: {
      'conftest.py': `
        import shutil
        shutil.copytree("tests/cloudpickle_testpkg/_cloudpickle_testpkg", "_cloudpickle_testpkg", dirs_exist_ok=True)`,
    },
  },
  {
    name: 'twisted',
    version: '26.10.0',
    needs: [
      ...neededByTwisted,
      zopeInterface,
      'pyhamcrest==2.1.0',
      'cython-test-exception-raiser==26.4.1',
      'hypothesis==6.170.15',
    ],
    tests: [
      ...each(
        'twisted.test.test_*',
        'defer failure task cooperator threads threadpool reflect log persisted monkey context',
      ),
      ...each(
        'twisted.trial.test.test_*',
        'assertions asyncassertions deferred testcase pyunitcompat warning log suppression util',
      ),
      ...each('twisted.logger.test.test_*', 'logger format json legacy stdlib'),
      ...each('twisted.*', 'internet.test.test_inlinecb python.test.test_deprecate _threads.test.test_team'),
    ],
    framework: 'unittest',
  },
  {
    name: 'gevent',
    version: '26.9.0',
    needs: [...neededByGevent, zopeInterface],
    isInstalled: true,
    // None of these patches the standard library as it is imported, or connects to a host.
    tests: each(
      'gevent.tests.test__*',
      `greenlet greenletset event queue pool timeout semaphore api exc_info iwait
      threadpool util order joinall hub_join issue330 issue607`,
    ),
    framework: 'unittest',
  },
  {
    name: 'apscheduler',
    version: '3.11.3',
    needs: [
      newestPytest,
      'pytest-mock==3.17.0',
      'pytest-timeout==2.4.0',
      'anyio==4.16.0',
      'pytz==2026.6',
      'tzdata==2026.6',
      'tzlocal==5.4.5',
      'tornado==6.6.1',
      'gevent==26.9.0',
      'twisted==26.10.0',
      ...neededByGevent,
      ...neededByTwisted,
      zopeInterface,
    ],
    tests: ['tests'],
    // Most job stores need a database server.
    options: '--ignore=tests/test_jobstores.py',
  },
  {
    name: 'pyfakefs',
    version: '6.3.2',
    needs: [newestPytest],
    tests: [
      ...each(
        'pyfakefs/tests/*_test.py',
        `fake_filesystem fake_filesystem_unittest fake_filesystem_shutil fake_filesystem_glob
        fake_open fake_os fake_pathlib fake_tempfile dynamic_patch example`,
      ),
      ...each(
        'pyfakefs/pytest_tests/*.py',
        `pytest_plugin_test pytest_fixture_test pytest_module_fixture_test
        test_fs_with_monkeypatch test_patch_on_setup`,
      ),
    ],
  },

  {
    name: 'flask-security',
    version: '5.9.2',
    needs: [
      newestPytest,
      ...`argon2-cffi==25.1.0 babel==2.19.0 bcrypt==5.1.0 email-validator==2.4.0 flask==3.1.3
        flask-babel==4.0.0 flask-login==0.6.3 flask-mail==0.10.0 flask-principal==0.4.0
        flask-sqlalchemy==3.1.1 flask-sqlalchemy-lite==0.2.1 flask-wtf==1.3.0 freezegun==1.5.5
        libpass==1.9.6 nh3==0.3.8 phonenumberslite==9.0.45 qrcode==8.3.1 sqlalchemy==2.0.59
        sqlalchemy-utils==0.43.0 webauthn==3.0.1 werkzeug==3.1.9 wtforms==3.3.2 zxcvbn==4.5.0`.split(/\s+/),
    ],
    tests: each('tests/test_*.py', 'trackable changeable confirmable registerable recoverable'),
    // They need other ORMs.
    leftOut: ['mongo', 'peewee'],
    rewinding: { source: 'flask_security', earlier: '5.9.0' },
  },
  {
    name: 'django-axes',
    version: '9.1.0',
    needs: [...neededByDjango, 'django-ipware==9.0.1', 'python-ipware==5.0.1'],
    tests: ['tests'],
    // Its own options measure coverage.
    options: '-o addopts=',
    rewinding: {
      source: 'axes',
      tests: each('tests/test_*.py', 'admin attempts handlers helpers logging login middleware'),
      earlier: '8.3.1',
    },
  },
  {
    name: 'django-allauth',
    version: '65.23.2',
    needs: [...neededByDjango, 'requests==2.34.2'],
    tests: each(
      'tests/apps/account/test_*.py',
      'change_email change_password email_verification login login_by_code reset_password signup utils',
    ),
    options: '--ds=tests.projects.account_only.settings',
    rewinding: { source: 'allauth', earlier: '65.22.1' },
  },
];
