"""The explorer's web server. It answers only the page that it served, on this machine."""

import secrets
import socket
from collections.abc import Awaitable, Callable
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware, RequestResponseEndpoint
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from whopays.catalog import InputError, Problem
from whopays.flows.executors.processes import LOOPBACK
from whopays.flows.explorer.session import Session
from whopays.reports.explorer import render_explorer

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline';"
        " img-src data:; connect-src 'self'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def application(session: Session, port: int, token: str) -> Starlette:
    """Return the web application.

    The `token` keeps out the machine's other users, who may not be allowed to see its surveys.
    """
    page = render_explorer(session.about())
    hosts = {f"{LOOPBACK}:{port}", f"localhost:{port}"}

    async def guard(request: Request, call_next: RequestResponseEndpoint) -> Response:
        host = request.headers.get("host")
        given = request.query_params.get("token", "")
        if (
            host in hosts
            and request.headers.get("origin") in (None, f"http://{host}")
            and secrets.compare_digest(given.encode(), token.encode())
        ):
            response = await call_next(request)
        else:
            response = PlainTextResponse("Open the address that whopays explore printed.", 403)
        response.headers.update(_HEADERS)
        return response

    def endpoint(work: Callable[[dict[str, Any]], Any]) -> Callable[[Request], Awaitable[Response]]:
        async def respond(request: Request) -> Response:
            try:
                return JSONResponse(await run_in_threadpool(work, await _body(request)))
            except InputError as error:
                faults = [
                    f"The explorer {problem.message}" if problem.key else str(problem)
                    for problem in error.problems
                ]
                return JSONResponse({"error": " ".join(faults)}, 422)
            except OSError as error:
                return JSONResponse({"error": str(error)}, 500)

        return respond

    def save(body: dict[str, Any]) -> dict[str, str]:
        return {"file": session.save(body["country"], body.get("values"), body.get("name")).name}

    posts = {
        "/controls": lambda body: session.controls(body["country"]),
        "/answer": lambda body: session.answer(body["country"], body.get("values")),
        "/save": save,
    }
    routes = [Route(path, endpoint(work), methods=["POST"]) for path, work in posts.items()]
    return Starlette(
        routes=[Route("/", lambda request: HTMLResponse(page)), *routes],
        middleware=[Middleware(BaseHTTPMiddleware, dispatch=guard)],
    )


async def _body(request: Request) -> dict[str, Any]:
    try:
        body = await request.json()
    except ValueError:
        body = None
    if not isinstance(body, dict) or not isinstance(body.get("country"), str):
        raise InputError(Problem("The request names no country."))
    return body


def listen(port: int) -> socket.socket:
    """Open a port on loopback. Port 0 is any free one."""
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError:
        raise InputError(
            Problem(f"Port {port} is in use, or not allowed. Leave out --port.")
        ) from None


def server_of(session: Session, listener: socket.socket) -> tuple[uvicorn.Server, str]:
    """Return the server, which starts with `run([listener])`, and the page's address."""
    port = listener.getsockname()[1]
    token = secrets.token_urlsafe(16)
    settings = uvicorn.Config(
        application(session, port, token), log_level="warning", proxy_headers=False, ws="none"
    )
    return uvicorn.Server(settings), f"http://{LOOPBACK}:{port}/?token={token}"
