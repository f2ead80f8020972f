-- The catalog: the one definition of the database. The site's descriptions and
-- docs/schema.md are made from the comments here.

PRAGMA user_version = 3;

-- The version of this file's layout. A program refuses a file newer than it knows.
CREATE TABLE catalog_format (
  version INTEGER PRIMARY KEY  -- Also in PRAGMA user_version, which a dump to SQL text loses
) STRICT;

INSERT INTO catalog_format VALUES (3);

-- Levels and a strength: one cone of arrays, with one Hilbert basis.
CREATE TABLE families (
  levels TEXT NOT NULL,  -- Level counts, ascending, with exponents: 2^1 3^7
  strength INTEGER NOT NULL,  -- Every set of this many factors is balanced
  factors INTEGER NOT NULL,  -- The number of factors
  basis_complete INTEGER NOT NULL,  -- 1 when the table basis has the whole Hilbert basis
  basis_max_runs INTEGER,  -- Otherwise basis has every irreducible design up to this run size
  solver_version TEXT,  -- The version of 4ti2 that computed the complete basis
  basis_size INTEGER,  -- The number of elements that 4ti2 found
  solver_gave_up INTEGER NOT NULL,  -- 1 when 4ti2 took too long, so that only --method hilbert tries again
  PRIMARY KEY (levels, strength)
) STRICT, WITHOUT ROWID;

-- A family at one run size, enumerated completely. With no designs, none exists; a slice that
-- is absent has not been computed.
CREATE TABLE slices (
  levels TEXT NOT NULL,  -- Level counts, ascending, with exponents
  strength INTEGER NOT NULL,  -- Its designs have at least this strength
  runs INTEGER NOT NULL,  -- The run size
  factors INTEGER NOT NULL,  -- The number of factors
  n_designs INTEGER NOT NULL,  -- Its designs are those of these levels and runs with ranks 1 to n_designs
  n_stored INTEGER NOT NULL,  -- Below n_designs when only the best are stored
  n_arrays TEXT NOT NULL,  -- The sum of all its designs' orbit sizes, as exact decimal text
  n_extensions TEXT NOT NULL,  -- The double count: the same number, from the ways to add a factor to the parent slice
  method TEXT NOT NULL,  -- hilbert (4ti2 and unions), lifting, factorial (no more factors than the strength) or rao (empty by Rao's bound)
  lower_bound TEXT NOT NULL,  -- The lower bound on A(strength + 1), as an exact fraction
  has_arrays INTEGER NOT NULL,  -- 1 when the table arrays lists its every array
  program_version TEXT NOT NULL,  -- The version of oa-catalog that made it
  solver_version TEXT,  -- The version of 4ti2 behind it, for the method hilbert
  PRIMARY KEY (levels, strength, runs),
  FOREIGN KEY (levels, strength) REFERENCES families
) STRICT, WITHOUT ROWID;

-- All designs of some levels and runs up to a bound on their aberration. They are the first ranks,
-- so they have their permanent labels. They have no rows in decompositions.
CREATE TABLE prefixes (
  levels TEXT NOT NULL,  -- Level counts, ascending, with exponents
  runs INTEGER NOT NULL,  -- The run size
  factors INTEGER NOT NULL,  -- The number of factors
  strength INTEGER NOT NULL,  -- Its designs have at least this strength
  bound TEXT NOT NULL,  -- And A(strength + 1) at most this, as an exact fraction
  next_bound TEXT,  -- If not null, bound is the least possible, and A(strength + 2) is at most this
  n_designs INTEGER NOT NULL,  -- Its designs are those of these levels and runs with ranks 1 to n_designs
  n_stored INTEGER NOT NULL,  -- Below n_designs when only the best are stored
  n_arrays TEXT NOT NULL,  -- The sum of all its designs' orbit sizes, as exact decimal text
  n_removals TEXT NOT NULL,  -- Its arrays that stay within the bound without their last lifted factor
  n_extensions TEXT NOT NULL,  -- The double count: the same number, from the ways to add that factor
  program_version TEXT NOT NULL,  -- The version of oa-catalog that made it
  PRIMARY KEY (levels, runs)
) STRICT, WITHOUT ROWID;

-- Isomorphism classes of arrays, ranked by generalized minimum aberration. Rank 1 is the best
-- of all fractions of its levels and runs.
CREATE TABLE designs (
  label TEXT PRIMARY KEY,  -- The permanent name: L<runs>-<levels>-<rank>
  levels TEXT NOT NULL,  -- Level counts, ascending, with exponents
  factors INTEGER NOT NULL,  -- The number of factors
  runs INTEGER NOT NULL,  -- The run size
  rank INTEGER NOT NULL,  -- From 1: by GWLP, then generalized resolution, then canonical form
  strength INTEGER NOT NULL,  -- The highest strength it has
  gwlp TEXT NOT NULL,  -- The generalized word-length pattern A1..Am, as a JSON list of exact fractions
  a3 REAL NOT NULL,  -- A3 for sorting and filters; 0 with fewer than three factors
  a4 REAL NOT NULL,  -- A4, likewise
  a5 REAL NOT NULL,  -- A5, likewise
  generalized_resolution REAL,  -- Grömping and Xu's; null for a full factorial
  repeated_runs INTEGER NOT NULL,  -- The runs that copy an earlier one
  meets_lower_bound INTEGER NOT NULL,  -- 1 when A(strength + 1) equals the lower bound
  automorphisms TEXT NOT NULL,  -- The relabellings of factors and levels that keep it, as exact decimal text
  orbit_size TEXT NOT NULL,  -- The number of arrays in it, as exact decimal text
  cells TEXT NOT NULL,  -- The canonical array: each run's cell number as a JSON list, first factor slowest
  counting_vector TEXT  -- How often each cell is run, as a JSON list; null above 256 cells
) STRICT;

CREATE UNIQUE INDEX designs_by_rank ON designs (levels, runs, rank);
CREATE INDEX designs_by_runs ON designs (runs, factors, strength);
CREATE INDEX designs_by_strength ON designs (strength, factors);
CREATE INDEX designs_at_bound ON designs (levels, runs, rank) WHERE meets_lower_bound = 1;

-- For each design of each slice, one way to write it as a union of basis elements. Its parts
-- are found by taking out the smallest sub-array again and again.
CREATE TABLE decompositions (
  levels TEXT NOT NULL,  -- The slice's levels
  strength INTEGER NOT NULL,  -- The slice's strength, which every part has
  runs INTEGER NOT NULL,  -- The slice's run size
  rank INTEGER NOT NULL,  -- The design's rank
  design TEXT NOT NULL REFERENCES designs (label),  -- The design's label
  type TEXT NOT NULL,  -- The parts' run sizes, ascending: 8+12. A single size means irreducible
  parts TEXT NOT NULL,  -- For each run of designs.cells, its part's number from 0, as a JSON list
  PRIMARY KEY (levels, strength, runs, rank)
) STRICT, WITHOUT ROWID;

CREATE INDEX decompositions_by_design ON decompositions (design);

-- Each slice's designs and arrays, counted by decomposition type and A(strength + 1). The
-- counts cover the whole slice, also when only its best designs are stored.
CREATE TABLE distributions (
  levels TEXT NOT NULL,  -- The slice's levels
  strength INTEGER NOT NULL,  -- The slice's strength
  runs INTEGER NOT NULL,  -- The slice's run size
  type TEXT NOT NULL,  -- The decomposition type
  aberration TEXT NOT NULL,  -- A(strength + 1), as an exact fraction
  aberration_value REAL NOT NULL,  -- The same for sorting and filters
  n_designs INTEGER NOT NULL,  -- The number of designs
  n_arrays TEXT NOT NULL,  -- The number of arrays, as exact decimal text
  best_rank INTEGER NOT NULL,  -- The rank of the best of these designs
  PRIMARY KEY (levels, strength, runs, type, aberration)
) STRICT, WITHOUT ROWID;

-- Every single array of the slices for which a plan asked.
CREATE TABLE arrays (
  design TEXT NOT NULL REFERENCES designs (label),  -- The design it belongs to
  levels TEXT NOT NULL,  -- Level counts, ascending, with exponents
  runs INTEGER NOT NULL,  -- The run size
  counting_vector TEXT NOT NULL,  -- How often each cell is run, as a JSON list
  gwlp TEXT NOT NULL  -- A1..Am, as a JSON list of exact fractions
) STRICT;

CREATE INDEX arrays_by_design ON arrays (design);
CREATE INDEX arrays_by_runs ON arrays (levels, runs);

-- The irreducible designs: the Hilbert basis up to symmetry. See families for how far it reaches.
CREATE TABLE basis (
  levels TEXT NOT NULL,  -- The family's levels
  strength INTEGER NOT NULL,  -- The family's strength
  runs INTEGER NOT NULL,  -- The run size
  orbit_size TEXT NOT NULL,  -- The number of basis elements in it, as exact decimal text
  cells TEXT NOT NULL,  -- The canonical array, as in designs
  design TEXT REFERENCES designs (label)  -- Its label; null when the catalog has no such design
) STRICT;

CREATE INDEX basis_by_runs ON basis (levels, strength, runs);

-- Every single element of the complete Hilbert bases for which a plan asked.
CREATE TABLE basis_elements (
  levels TEXT NOT NULL,  -- The family's levels
  strength INTEGER NOT NULL,  -- The family's strength
  runs INTEGER NOT NULL,  -- The run size
  counting_vector TEXT NOT NULL,  -- How often each cell is run, as a JSON list
  PRIMARY KEY (levels, strength, runs, counting_vector)
) STRICT, WITHOUT ROWID;

-- Large arrays from classical constructions. Any of their columns form an orthogonal array.
-- They are not ranked, and have no labels.
CREATE TABLE constructions (
  name TEXT NOT NULL,  -- How it is made
  levels TEXT NOT NULL,  -- Level counts, ascending, with exponents
  factors INTEGER NOT NULL,  -- The number of factors
  runs INTEGER NOT NULL,  -- The run size
  strength INTEGER NOT NULL,  -- The highest strength it has
  rows TEXT NOT NULL,  -- The runs, as a JSON list of lists of levels counted from 0
  PRIMARY KEY (runs, levels, name)
) STRICT;

-- The best array known for some levels and runs. It has no label, and a later one may beat it.
CREATE TABLE records (
  levels TEXT NOT NULL,  -- Level counts, ascending, with exponents
  runs INTEGER NOT NULL,  -- The run size
  factors INTEGER NOT NULL,  -- The number of factors
  strength INTEGER NOT NULL,  -- The highest strength it has
  a3 REAL NOT NULL,  -- A3 for sorting and filters; 0 with fewer than three factors
  a4 REAL NOT NULL,  -- A4, likewise
  a5 REAL NOT NULL,  -- A5, likewise
  proven_orders INTEGER NOT NULL,  -- How many leading entries of its GWLP are proven least by bounds
  next_bound TEXT,  -- The lower bound on the entry after those, as an exact fraction; null when all are proven
  gap REAL NOT NULL,  -- The share of its first nonzero Aj that is above the lower bound, from 0 to 1
  method TEXT NOT NULL,  -- How this program found it, or added for a user's array
  seed INTEGER,  -- The seed of that search
  origin TEXT,  -- Where a user's array comes from; null when this program found it
  gwlp TEXT NOT NULL,  -- A1..Am, as a JSON list of exact fractions
  cosets TEXT NOT NULL,  -- The array in the compact form of oacat records export
  rows TEXT NOT NULL,  -- The runs, as a JSON list of lists of levels counted from 0
  certificate TEXT,  -- The multipliers of the linear programs that prove its bounds, as JSON that anyone can check in whole numbers; [] where counting proves them; null until a build has worked it out
  PRIMARY KEY (levels, runs)
) STRICT;

CREATE INDEX records_by_runs ON records (runs, factors);

-- The orthogonal array with the least beta pattern known for some levels and runs, when every factor is ordered.
CREATE TABLE ordered_records (
  levels TEXT NOT NULL,  -- Level counts, ascending, with exponents
  runs INTEGER NOT NULL,  -- The run size
  factors INTEGER NOT NULL,  -- The number of factors
  strength INTEGER NOT NULL,  -- The highest strength it has
  beta3 REAL NOT NULL,  -- Its entry of degree 3, for sorting and filters; at 0 no linear effect is biased by a second-order one
  beta4 REAL NOT NULL,  -- Its entry of degree 4, likewise
  proven INTEGER NOT NULL,  -- 1 when no orthogonal array of this size has a smaller pattern; 0 when it is the best known
  method TEXT NOT NULL,  -- How this program found it
  work REAL NOT NULL,  -- The counted work that the hunt has spent on it, in seconds of an ordinary core
  beta TEXT NOT NULL,  -- The beta pattern from degree 1 to at most 8, as a JSON list of numbers
  exact_beta TEXT NOT NULL,  -- The same, as a JSON list of exact fractions
  cosets TEXT NOT NULL,  -- The array in the compact form of oacat records export
  rows TEXT NOT NULL,  -- The runs, as a JSON list of lists of levels counted from 0 at the lowest value
  PRIMARY KEY (levels, runs)
) STRICT;

-- How far oacat records search has gone with each levels and runs, so that it can resume.
CREATE TABLE hunts (
  levels TEXT NOT NULL,  -- Level counts, ascending, with exponents
  runs INTEGER NOT NULL,  -- The run size
  rounds INTEGER NOT NULL,  -- The last round that is finished
  settled INTEGER NOT NULL,  -- 1 when a round ended in a proof, so that later ones pass it over
  work REAL NOT NULL DEFAULT 0,  -- The counted work spent on it, in seconds of an ordinary core
  won INTEGER NOT NULL DEFAULT 0,  -- The last round in which its record was beaten
  PRIMARY KEY (levels, runs)
) STRICT, WITHOUT ROWID;

-- The best array known for each levels and run size: the design of rank 1, or else the record.
CREATE VIEW best_known AS
SELECT
  d.levels,  -- Level counts, ascending, with exponents
  d.factors,  -- The number of factors
  d.runs,  -- The run size
  d.strength,  -- The highest strength it has
  d.gwlp,  -- A1..Am, as a JSON list of exact fractions
  d.a3,  -- A3 for sorting and filters
  d.a4,  -- A4, likewise
  d.a5,  -- A5, likewise
  1 AS proven,  -- 1 when no array of these levels and runs has a better GWLP
  d.factors AS proven_orders,  -- How many leading entries of the GWLP are proven least
  coalesce(json_extract(d.gwlp, '$[' || d.strength || ']'), '0') AS lower_bound,  -- On A(strength + 1) among the arrays of that strength, as an exact fraction
  d.label,  -- The design's label; null for a record
  NULL AS certificate  -- The record's certificate; null for a design, which an enumeration proves
FROM (SELECT levels, runs FROM slices UNION SELECT levels, runs FROM prefixes) AS s
CROSS JOIN designs AS d ON d.levels = s.levels AND d.runs = s.runs AND d.rank = 1
UNION ALL
SELECT levels, factors, runs, strength, gwlp, a3, a4, a5, proven_orders = factors, proven_orders,
  CASE
    WHEN proven_orders > strength THEN json_extract(gwlp, '$[' || strength || ']')
    ELSE coalesce(next_bound, '0')
  END,
  NULL, certificate
FROM records AS r
WHERE NOT EXISTS (SELECT 1 FROM designs WHERE levels = r.levels AND runs = r.runs AND rank = 1);

-- The best design for each levels and run size.
CREATE VIEW best_designs AS
SELECT
  d.label,  -- The design's label
  d.levels,  -- Level counts, ascending, with exponents
  d.factors,  -- The number of factors
  d.runs,  -- The run size
  d.strength,  -- The highest strength it has
  d.gwlp,  -- A1..Am, as a JSON list of exact fractions
  d.generalized_resolution,  -- Grömping and Xu's; null for a full factorial
  d.repeated_runs,  -- The runs that copy an earlier one
  d.meets_lower_bound  -- 1 when A(strength + 1) equals the lower bound
FROM (SELECT levels, runs FROM slices UNION SELECT levels, runs FROM prefixes) AS s
CROSS JOIN designs AS d ON d.levels = s.levels AND d.runs = s.runs AND d.rank = 1;

-- For each family, the best design at the smallest catalogued run size that has one.
CREATE VIEW smallest_designs AS
SELECT
  s.levels,  -- Level counts, ascending, with exponents
  s.strength,  -- The strength asked for
  s.runs,  -- The smallest such run size in the catalog
  d.label,  -- The best design's label
  d.gwlp,  -- A1..Am, as a JSON list of exact fractions
  (f.basis_complete OR f.basis_max_runs >= s.runs) AND NOT EXISTS (
    SELECT 1 FROM basis AS b WHERE b.levels = s.levels AND b.strength = s.strength AND b.runs < s.runs
  ) AS proven  -- 1 when the catalog rules out every smaller size
FROM (SELECT levels, strength, min(runs) AS runs FROM slices WHERE n_designs > 0 GROUP BY 1, 2) AS s
CROSS JOIN families AS f ON f.levels = s.levels AND f.strength = s.strength
CROSS JOIN designs AS d ON d.levels = s.levels AND d.runs = s.runs AND d.rank = 1;

-- The most two-level factors that the catalog has for each run size and strength.
CREATE VIEW most_two_level_factors AS
SELECT
  m.runs,  -- The run size
  m.strength,  -- The strength
  m.factors,  -- The most factors of a catalogued design
  coalesce(more.n_designs = 0, 0) AS proven  -- 1 when the slice with one more factor is empty
FROM (
  SELECT runs, strength, max(factors) AS factors FROM slices
  WHERE levels = '2^' || factors AND n_designs > 0 GROUP BY 1, 2
) AS m
LEFT JOIN slices AS more
  ON more.levels = '2^' || (m.factors + 1) AND more.strength = m.strength AND more.runs = m.runs;

-- For each levels and run size, the best stored design in which no run is repeated.
CREATE VIEW best_without_repeats AS
SELECT
  d.label,  -- The design's label
  d.levels,  -- Level counts, ascending, with exponents
  d.runs,  -- The run size
  d.rank,  -- Its rank among all designs, with or without repeats
  d.strength,  -- The highest strength it has
  d.gwlp  -- A1..Am, as a JSON list of exact fractions
FROM (SELECT levels, runs FROM slices UNION SELECT levels, runs FROM prefixes) AS s
CROSS JOIN designs AS d ON d.label = (
  SELECT label FROM designs
  WHERE levels = s.levels AND runs = s.runs AND repeated_runs = 0 ORDER BY rank LIMIT 1
);

-- The designs whose first nonzero Aj is as low as the lower bound allows.
CREATE VIEW designs_at_lower_bound AS
SELECT
  label,  -- The design's label
  levels,  -- Level counts, ascending, with exponents
  runs,  -- The run size
  rank,  -- Its rank
  strength,  -- The highest strength it has
  gwlp  -- A1..Am, as a JSON list of exact fractions
FROM designs WHERE meets_lower_bound = 1;

-- The designs that hold no smaller orthogonal array of the given strength.
CREATE VIEW irreducible_designs AS
SELECT
  design AS label,  -- The design's label
  levels,  -- Level counts, ascending, with exponents
  strength,  -- The strength at which it is irreducible
  runs,  -- The run size
  rank  -- Its rank
FROM decompositions WHERE type NOT LIKE '%+%';

-- The designs that split into blocks, each an orthogonal array of the given strength. Blocks
-- can be merged, and a design may split in other ways too.
CREATE VIEW blocked_designs AS
SELECT
  design AS label,  -- The design's label
  levels,  -- Level counts, ascending, with exponents
  strength,  -- The strength of every block
  runs,  -- The run size
  rank,  -- Its rank
  type AS blocks,  -- The blocks' sizes, ascending: 8+12
  parts  -- For each run of designs.cells, its block's number from 0, as a JSON list
FROM decompositions WHERE type LIKE '%+%';
