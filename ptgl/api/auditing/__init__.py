"""Audits, for Python and for the command line. In reading order:

report       `audit`, and the `Audit` that it returns
files        how the fabric's file and the plan's are read
comparison   holds the fabric against its plan, or against the nearest regular fabric
remarks      the notes and warnings on that comparison
wording      each fault in a technician's words
costs        a query's answer with the faults mended, all together and one by one
traffic      the costs that are shown unasked: the hosts' all-to-all
programs     turns a mended fabric into a program that queries can be asked of
"""

from ptgl.api.auditing.report import Audit, audit

__all__ = ["Audit", "audit"]
