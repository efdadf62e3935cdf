"""Usage: engine.py DOCUMENTS < TOPICS

Indexes documents with Xapian, and prints the results of searches as a TREC run. Documents and
topics are a line each, and are named by their line numbers.
"""
import sys
import tempfile

import xapian
from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

# Results for each search: enough that nearly every search that has as many reaches 20 shards.
DEPTH = 60


def term_generator() -> xapian.TermGenerator:
    """Documents and searches get the same treatment: stop words dropped, the rest stemmed."""
    stopper = xapian.SimpleStopper()
    for word in ENGLISH_STOP_WORDS:
        stopper.add(word)
    generator = xapian.TermGenerator()
    generator.set_stopper(stopper)
    generator.set_stopper_strategy(generator.STOP_ALL)
    generator.set_stemmer(xapian.Stem("english"))
    generator.set_stemming_strategy(generator.STEM_ALL)
    return generator


def to_document(generator: xapian.TermGenerator, text: str) -> xapian.Document:
    document = xapian.Document()
    generator.set_document(document)
    generator.index_text_without_positions(text)
    return document


def index(path: str, documents: str) -> None:
    database = xapian.WritableDatabase(path, xapian.DB_CREATE_OR_OVERWRITE | xapian.DB_NO_SYNC)
    generator = term_generator()
    with open(documents, encoding="utf-8") as lines:
        for line in lines:
            database.add_document(to_document(generator, line))
    database.close()


def search(path: str) -> None:
    """Ranks by BM25, Xapian's default, the documents that have any of the words."""
    enquire = xapian.Enquire(xapian.Database(path))
    generator = term_generator()
    for topic, line in enumerate(sys.stdin, start=1):
        terms = [entry.term for entry in to_document(generator, line)]
        enquire.set_query(xapian.Query(xapian.Query.OP_OR, terms))
        sys.stdout.write("".join(
            f"{topic} Q0 {hit.docid} {hit.rank + 1} {hit.weight:.4f} xapian\n"
            for hit in enquire.get_mset(0, DEPTH)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        index(folder, sys.argv[1])
        search(folder)
