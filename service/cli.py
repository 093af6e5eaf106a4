"""The `fuzzlife` command."""

import argparse
import gc
import os
import sys
from pathlib import Path

from pydantic import ValidationError

from service.maintenance.backup import back_up
from service.maintenance.repair import repair
from service.settings import Settings
from service.startup import StartupError, bind, require_store
from service.version import VERSION
from workers.logs import configure_logging


def main() -> None:
    arguments = vars(_parser().parse_args())
    command, target = arguments.pop("command"), arguments.pop("folder", None)
    try:
        settings = Settings(**arguments)
        configure_logging(settings.log_level)
        if command == "backup":
            back_up(settings, target)
        elif command == "repair":
            repair(settings.data_dir)
        else:
            _run(command, settings)
    except ValidationError as error:
        faults = [f"FUZZLIFE_{e['loc'][0]}".upper() + f": {e['msg']}" for e in error.errors()]
        sys.exit(f"fuzzlife: {'; '.join(faults)}")
    except StartupError as error:
        sys.exit(f"fuzzlife: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def _run(command: str, settings: Settings) -> None:
    """The numerical code is imported only once the port is open and the settings are checked."""
    # Parallel work is spread over processes, and threads inside BLAS would only fight them.
    for name in ("OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    # Imports and datasets make very many objects, and by default every 700 set off a collection.
    gc.set_threshold(50_000)
    if command == "serve":
        from service.supervision.supervisor import serve

        serve(settings)
        return
    require_store(settings)
    if command == "api":
        listener = bind(settings)
        from service.api import run_api

        run_api(settings, listener)
    else:
        from workers.worker import run_worker

        run_worker(settings)
        raise StartupError("The worker cannot go on. The reason is in the log above.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fuzzlife",
        description="A REST service for lifetime data that are both censored and fuzzy.",
        epilog="Every option is also a setting, such as FUZZLIFE_PORT; docs/operations.md has all.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"fuzzlife {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)
    serve, api, worker, backing_up, repairing = (
        commands.add_parser(
            name,
            help=text,
            description=text,
            argument_default=argparse.SUPPRESS,
            allow_abbrev=False,
        )
        for name, text in {
            "serve": "run the API, a worker and, without FUZZLIFE_REDIS_URL, the embedded store",
            "api": "run the API alone, on the store at FUZZLIFE_REDIS_URL",
            "worker": "run a worker alone, on the store at FUZZLIFE_REDIS_URL",
            "backup": "copy the store into a new data folder, without stopping it",
            "repair": "mend a stopped embedded store whose file has a damaged end; keeps a copy",
        }.items()
    )
    for command in (serve, api):
        command.add_argument("--host", help="the address to listen on (127.0.0.1)")
        command.add_argument("--port", type=int, help="the port to listen on (8000)")
        command.add_argument(
            "--allow-unauthenticated",
            action="store_true",
            help="listen beyond loopback although FUZZLIFE_API_KEYS is not set",
        )
    for command in (serve, api, worker):
        command.add_argument("--concurrency", type=int, help="cores to compute on (all)")
    backing_up.add_argument("folder", type=Path, help="the folder to make")
    for command in (serve, backing_up, repairing):
        command.add_argument("--data-dir", help="the embedded store's folder (./fuzzlife-data)")
    return parser
