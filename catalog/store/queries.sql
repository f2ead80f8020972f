-- name: smallest_known, since format 2: The smallest known array for given levels
-- Write levels as the catalog does, such as 2^3 3^5 4^1. One row for each strength.
SELECT levels, min(runs) AS runs, strength, gwlp, proven, label
FROM best_known WHERE levels = trim(:levels)
GROUP BY strength ORDER BY strength;

-- name: best_in_budget, since format 2: The best known array within a budget of runs
-- For given levels. The best comes first: by strength, and then by the first nonzero Aj and the next.
SELECT levels, runs, strength, gwlp, proven, label FROM (
  SELECT *, json_extract(gwlp, '$[' || strength || ']') || '/1' AS first,
    json_extract(gwlp, '$[' || (strength + 1) || ']') || '/1' AS second
  FROM best_known WHERE levels = trim(:levels) AND runs <= CAST(:max_runs AS INTEGER)
)
ORDER BY strength DESC,
  CAST(first AS REAL) / CAST(substr(first, instr(first, '/') + 1) AS REAL),
  CAST(second AS REAL) / CAST(substr(second, instr(second, '/') + 1) AS REAL), runs;

-- name: open_cases, since format 2: The open cases, by their gap to the bound
-- Records that are not proven best. The gap is the share of the first nonzero Aj that is above its
-- lower bound. The first 1,000 are shown.
SELECT k.levels, k.runs, k.strength, json_extract(k.gwlp, '$[' || k.strength || ']') AS aberration,
  k.lower_bound, round(r.gap, 3) AS gap, k.proven_orders
FROM best_known AS k JOIN records AS r USING (levels, runs)
WHERE NOT k.proven ORDER BY r.gap DESC, k.runs, k.factors
LIMIT 1000;

-- name: certificate, since format 3: The certificate of a record
-- The proof of its bounds, for given levels and runs. Write levels as the catalog does: 2^4 3^1.
SELECT levels, runs, gwlp, proven_orders, next_bound, certificate
FROM records WHERE levels = trim(:levels) AND runs = CAST(:runs AS INTEGER);

-- name: best_for: The best designs for given levels and runs
-- Write levels as the catalog does, ascending with exponents: 2^5, or 2^4 3^1.
SELECT label, rank, strength, gwlp, generalized_resolution, repeated_runs, orbit_size
FROM designs
WHERE levels = trim(:levels) AND runs = CAST(:runs AS INTEGER)
ORDER BY rank
LIMIT 100;

-- name: best_by_runs: The best design at each run size
-- For given levels, such as 2^4 3^1.
SELECT * FROM best_designs WHERE levels = trim(:levels) ORDER BY runs;

-- name: smallest_for: The smallest array for given levels
-- One row for each catalogued strength.
SELECT * FROM smallest_designs WHERE levels = trim(:levels) ORDER BY strength;

-- name: most_factors: The most two-level factors in N runs
-- At the given strength. It is proven when the catalog shows that one more does not fit.
SELECT * FROM most_two_level_factors
WHERE runs = CAST(:runs AS INTEGER) AND strength = CAST(:strength AS INTEGER);

-- name: without_repeats: The best designs without repeated runs
-- For given levels, at each run size.
SELECT * FROM best_without_repeats WHERE levels = trim(:levels) ORDER BY runs;

-- name: at_lower_bound: Designs that meet the lower bound
-- For given levels. Their first nonzero Aj cannot be lower. The first 1,000 are shown.
SELECT * FROM designs_at_lower_bound WHERE levels = trim(:levels) ORDER BY runs, rank LIMIT 1000;

-- name: irreducible: Irreducible designs
-- For given levels and strength. The first 1,000 are shown; the table basis has all.
SELECT * FROM irreducible_designs
WHERE levels = trim(:levels) AND strength = CAST(:strength AS INTEGER)
ORDER BY runs, rank
LIMIT 1000;

-- name: with_blocks: Designs that split into given block sizes
-- Write the sizes in ascending order, as 8+12. This goes by each design's stored decomposition,
-- which takes the smallest blocks first. The first 1,000 are shown.
SELECT * FROM blocked_designs
WHERE levels = trim(:levels) AND blocks = replace(replace(trim(:blocks), ' + ', '+'), ' ', '+')
ORDER BY strength, runs, rank
LIMIT 1000;

-- name: paper_table_1: The paper's first table
-- The Hilbert basis of 2^5 at strength 2, by run size.
SELECT runs, sum(CAST(orbit_size AS INTEGER)) AS elements, count(*) AS designs
FROM basis WHERE levels = '2^5' AND strength = 2
GROUP BY runs ORDER BY runs;

-- name: paper_table_2: The paper's second table
-- The arrays of 2^5 at strength 2 in 16 runs, by type and A3.
SELECT type, aberration_value AS a3, CAST(n_arrays AS INTEGER) AS arrays, n_designs AS designs
FROM distributions WHERE levels = '2^5' AND strength = 2 AND runs = 16
ORDER BY type, a3;

-- name: paper_table_3: The paper's third table
-- The arrays of 2^5 at strength 2 in 20 runs, by type and A3.
SELECT type, aberration_value AS a3, CAST(n_arrays AS INTEGER) AS arrays, n_designs AS designs
FROM distributions WHERE levels = '2^5' AND strength = 2 AND runs = 20
ORDER BY type, a3;
