/* Pictures of the flow over the flap, and charts of its wall. */
#ifndef TOOLS_FLAP_FIGURES_H
#define TOOLS_FLAP_FIGURES_H

#include "figures/film.h"
#include "flap/setting.h"

/* The density over the stream's, from 0 to 10 as in the paper. */
film density_film(const ramp *model);
void paint_density(const ramp *model, const canvas *picture);
/* As NAME.png. */
void draw_density(const ramp *model, const char *name);
void draw_schlieren(const ramp *model, const char *name);

/* Pressure, friction and heating along the wall, as NAME.svg. */
void chart_ramp_wall(const feflow_table *wall, const ramp *model, const char *name);
/* Separation and reattachment against the flap's angle. */
void chart_bubble(const feflow_table *history, const char *name);

#endif
