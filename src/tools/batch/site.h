/* The settings of a Slurm cluster. */
#ifndef TOOLS_BATCH_SITE_H
#define TOOLS_BATCH_SITE_H

/* Without an answer, Slurm's default: sbatch will say what is wrong. */
long site_array_size(void);
/* MiB that a job gets on so many cores unless it asks: 0 if unknown, and infinite if the site does
 * not share memory out. */
double site_default_memory(long cores);
/* Of a size as sbatch reads it; infinite for 0, which stands for a whole node. */
double site_mebibytes(const char *size);

#endif
