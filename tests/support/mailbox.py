"""An SMTP server on loopback that keeps what it is sent."""

import socket
from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller


@contextmanager
def mailbox(installation):
    """Sets the installation up to send mail, and gives the list that its messages arrive in."""
    messages = []

    class Handler:
        async def handle_DATA(self, server, session, envelope):
            messages.append(message_from_bytes(envelope.content, policy=policy.default))
            return "250 OK"

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    controller = Controller(Handler(), hostname="127.0.0.1", port=port, server_hostname="localhost")
    controller.start()
    installation.configure(smtp_host="127.0.0.1", smtp_port=port, smtp_security="none")
    try:
        yield messages
    finally:
        controller.stop()
