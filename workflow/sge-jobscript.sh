#!/bin/sh
# properties = {properties}
# With -notify, SGE sends these to the whole job before a suspend and before a kill. They would end this shell.
trap '' USR1 USR2
{exec_job}
