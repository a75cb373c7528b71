"""A run as the public may read it.

A message can quote an address with its key, a path of the server, or whatever a source answered. So the public gets
the harvester's own wording and its numbers, and no text that was filled in.
"""

from dataclasses import replace

from mappings.messages import Message
from store.union.runs import Run

_LEFT_OUT = "…"
_FOR_STAFF = Message("harvest.details_for_staff", "The catalogue's staff can see the details.")
# For messages that would say too little without their texts.
_PUBLIC_WORDINGS = {
    "harvest.no_answer": Message("harvest.public.no_answer", "The source did not answer."),
    "harvest.https_failed": Message("harvest.public.https_failed", "The source failed the HTTPS check."),
    "harvest.not_oai_pmh": Message("harvest.public.not_oai_pmh", "The source's answer is not OAI-PMH."),
    "harvest.oai_error": Message("harvest.public.oai_error", "The source answered with an OAI-PMH error."),
    "harvest.source_moved": Message("harvest.public.source_moved", "The source has moved."),
}


def public_run(run: Run) -> Run:
    return replace(run, problems=_public_messages(run.problems, run), warnings=_public_messages(run.warnings, run))


def _public_messages(messages: list[str], run: Run) -> list[str]:
    return list(dict.fromkeys(_public_message(message, run) for message in messages))


def _public_message(message: str, run: Run) -> str:
    """Plain text has no code, nor has what release 0.1.0 stored, so nothing is known of what is in it."""
    if not isinstance(message, Message):
        return _FOR_STAFF
    if message.code in _PUBLIC_WORDINGS:
        return _PUBLIC_WORDINGS[message.code]
    if message.code != "joined" and not message.code.startswith("harvest."):
        return _FOR_STAFF
    parameters = {name: _public_parameter(value, run) for name, value in message.parameters.items()}
    return Message(message.code, message.template, **parameters)


def _public_parameter(value: object, run: Run) -> object:
    if isinstance(value, Message):
        return _public_message(value, run)
    if isinstance(value, int | float) or value == run.source:
        return value
    return _LEFT_OUT
