/* Descriptions of a model and of the methods. */
#ifndef GNEP_DESCRIBE_H
#define GNEP_DESCRIBE_H

#include "compiler/library/write/stream.h"

/* A model that has just compiled or, in JSON only, has just failed to. */
void gnep_describe_model(gnep_stream *out, const char *name, const gnep_model *model, bool compiled);
void gnep_describe_methods(gnep_stream *out);

#endif
