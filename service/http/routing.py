"""Finds a request's route, calls it, and turns a refusal into a problem.

The routes are declared with FastAPI, which describes them in the OpenAPI document. They read their
own bodies and queries, so they need nothing that it does for a request, and are called directly.
"""

import inspect
from collections.abc import Iterable, Mapping

from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Match, Mount
from starlette.types import ASGIApp, Receive, Scope, Send

from fuzzlife.errors import FuzzlifeError
from service.http.problems import MethodNotAllowedError, NotFoundError, problem_response


class Router:
    """Sets `scope["template"]`, such as `/v1/jobs/{id}`, for the log and the metrics."""

    def __init__(self, routes: Iterable[APIRoute], folders: Mapping[str, ASGIApp]) -> None:
        self._resources: dict[str, _Resource] = {}
        for route in routes:
            self._resources.setdefault(route.path, _Resource(route)).add(route)
        self._folders = [Mount(path, files) for path, files in folders.items()]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        for template, resource in self._resources.items():
            if found := resource.pattern.match(scope["path"]):
                scope["template"] = template
                response = await resource.respond(Request(scope, receive), found.groupdict())
                await response(scope, receive, send)
                return
        try:
            await self._send_file(scope, receive, send)
        except HTTPException as error:
            refusal = _wrong_method(["GET", "HEAD"]) if error.status_code == 405 else _no_route()
            await refusal(scope, receive, send)

    async def _send_file(self, scope: Scope, receive: Receive, send: Send) -> None:
        for folder in self._folders:
            match, within = folder.matches(scope)
            if match is Match.FULL:
                scope["template"] = folder.path
                await folder.handle({**scope, **within}, receive, send)
                return
        raise HTTPException(404)


class _Resource:
    """The routes that share a path, by their method."""

    def __init__(self, route: APIRoute) -> None:
        self.pattern = route.path_regex
        self._routes: dict[str, tuple[APIRoute, bool]] = {}

    def add(self, route: APIRoute) -> None:
        takes_request = "request" in inspect.signature(route.endpoint).parameters
        for method in route.methods or ():
            self._routes[method] = route, takes_request
            if method == "GET":  # The server leaves the body out of its answer to a HEAD.
                self._routes["HEAD"] = route, takes_request

    async def respond(self, request: Request, path_values: dict[str, str]) -> Response:
        if request.method not in self._routes:
            return _wrong_method(self._routes)
        route, takes_request = self._routes[request.method]
        try:
            call = route.endpoint(request, **path_values) if takes_request else route.endpoint()
            response: Response = await call
        except FuzzlifeError as refusal:
            return problem_response(refusal)
        return response


def _no_route() -> Response:
    return problem_response(NotFoundError("There is no such route. They are listed at /docs."))


def _wrong_method(methods: Iterable[str]) -> Response:
    allowed = ", ".join(sorted(methods))
    response = problem_response(MethodNotAllowedError(f"This route takes only: {allowed}."))
    response.headers["Allow"] = allowed
    return response
