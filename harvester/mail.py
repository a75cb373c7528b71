"""Sends mail, where SMTP is set up."""

import smtplib
import ssl
from email.message import EmailMessage
from email.utils import formatdate, make_msgid

from mappings.refusal import Refusal
from store.settings import Settings

_SECONDS = 20


def send_mail(settings: Settings, to: str, subject: str, text: str) -> None:
    if not settings.smtp_host:
        raise Refusal("No mail was sent, because smtp_host is not set. See docs/settings.md.")
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = settings.admin_email, to, " ".join(subject.split())
    message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain=settings.admin_email.partition("@")[2])
    message.set_content(text, cte="base64")
    try:
        with _connect(settings) as server:
            if settings.smtp_security == "starttls":
                server.starttls(context=ssl.create_default_context())
            if settings.smtp_user:
                server.login(settings.smtp_user, settings.smtp_password)
            server.send_message(message)
    except (OSError, ValueError) as error:
        raise Refusal(f"No mail was sent through {settings.smtp_host}: {error}. Check the smtp_ settings.") from None


def _connect(settings: Settings) -> smtplib.SMTP:
    host, port, name = settings.smtp_host, settings.smtp_port, settings.admin_email.partition("@")[2]
    if settings.smtp_security == "tls":
        return smtplib.SMTP_SSL(host, port, name, timeout=_SECONDS, context=ssl.create_default_context())
    return smtplib.SMTP(host, port, name, timeout=_SECONDS)
