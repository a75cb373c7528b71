"""Changes to many records of a collection, made in short write turns.

One turn accepts the change, and stores it. From then on it will be made whole: each later turn commits a batch with
its checkpoint, and whichever process next finds the change abandoned goes on from there.
"""
