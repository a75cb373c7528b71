"""Sends mail, where SMTP is set up."""

import smtplib
import ssl
from email.message import EmailMessage
from email.utils import formatdate, make_msgid

from mappings.messages import Message
from mappings.refusal import Refusal
from store.settings import Settings

_TIMEOUT_SECONDS = 20


def send_mail(settings: Settings, to: str, subject: str, text: str) -> None:
    if not settings.smtp_host:
        raise Refusal(Message("mail.no_host", "No mail was sent, because smtp_host is not set. See docs/settings.md."))
    mail = _build_mail(settings, to, subject, text)
    try:
        with _connect(settings) as server:
            if settings.smtp_security == "starttls":
                server.starttls(context=ssl.create_default_context())
            if settings.smtp_user:
                server.login(settings.smtp_user, settings.smtp_password)
            server.send_message(mail)
    except (OSError, ValueError) as error:
        raise Refusal(
            Message(
                "mail.not_sent",
                "No mail was sent through %(host)s: %(error)s. Check the smtp_ settings.",
                host=settings.smtp_host,
                error=error,
            )
        ) from None


def _build_mail(settings: Settings, to: str, subject: str, text: str) -> EmailMessage:
    mail = EmailMessage()
    mail["From"] = settings.admin_email
    mail["To"] = to
    mail["Subject"] = " ".join(subject.split())
    mail["Date"] = formatdate()
    mail["Message-ID"] = make_msgid(domain=_own_domain(settings))
    mail.set_content(text, cte="base64")
    return mail


def _connect(settings: Settings) -> smtplib.SMTP:
    domain = _own_domain(settings)
    if settings.smtp_security == "tls":
        context = ssl.create_default_context()
        return smtplib.SMTP_SSL(
            settings.smtp_host, settings.smtp_port, local_hostname=domain, timeout=_TIMEOUT_SECONDS, context=context
        )
    return smtplib.SMTP(settings.smtp_host, settings.smtp_port, local_hostname=domain, timeout=_TIMEOUT_SECONDS)


def _own_domain(settings: Settings) -> str:
    return settings.admin_email.partition("@")[2]
