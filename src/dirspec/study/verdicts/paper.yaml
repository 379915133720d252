# What the paper reports: Pasadakis, Steiner, Papp, Böhnlein and Yzelman, arXiv 2508.16173.

# Appendix B: application, vertices, stored entries, and symmetry in percent.
graphs:
  arc130: [materials science, 130, 1282, 75.9]
  b2_ss: [chemical process, 1089, 4228, 1.5]
  barth: [structural simulation, 6691, 26439, 0.0]
  barth4: [structural simulation, 6019, 23492, 0.0]
  barth5: [structural simulation, 15606, 61484, 0.0]
  bayer03: [chemical process, 6747, 56196, 0.3]
  bp_1600: [optimisation, 822, 4841, 1.1]
  CG_bcsstk05: [scheduling, 11041, 23116, 0.0]
  CG_nos1: [scheduling, 10256, 19384, 0.0]
  circuit204: [circuit simulation, 1020, 5883, 43.8]
  conf5_0-4x4-10: [optimisation, 3072, 119808, 92.3]
  cz5108: [fluid dynamics, 5108, 51412, 43.4]
  dw2048: [electromagnetics, 2048, 10114, 98.5]
  dw4096: [electromagnetics, 8192, 41746, 96.3]
  epb0: [thermodynamics, 1794, 7764, 50.1]
  foldoc: [networks, 13356, 120238, 47.9]
  fp: [electromagnetics, 7548, 834222, 76.8]
  fpga_dcop_15: [circuit simulation, 1220, 5892, 81.8]
  fs_541_1: [3D problem, 541, 4285, 68.3]
  g7jac050sc: [economic problem, 14760, 145157, 3.2]
  gemat12: [power network, 4929, 33111, 0.1]
  gre_512: [chip simulation, 512, 2192, 0.0]
  lhr14c: [chemical process, 14270, 307858, 0.7]
  lshp1270: [thermodynamics, 1270, 8668, 100.0]
  mahindas: [economic problem, 1258, 7682, 1.7]
  mark3jac020sc: [economic problem, 9129, 52883, 6.1]
  olm5000: [fluid dynamics, 5000, 19996, 66.7]
  orani678: [optimisation, 2529, 90158, 7.1]
  p2p-Gnutella06: [networks, 8717, 31525, 0.0]
  pores_2: [fluid dynamics, 1224, 9613, 61.2]
  POW3SPMV_bcspwr05: [scheduling, 5904, 9297, 0.0]
  psmigr_3: [economic problem, 3140, 543160, 47.9]
  qh882: [networks, 882, 3354, 92.6]
  rajat06: [circuit simulation, 10922, 28922, 0.0]
  rdist3a: [chemical process, 2398, 61896, 14.0]
  rw5151: [optimisation, 5151, 20199, 49.0]
  SPMV_west0497: [scheduling, 4448, 5181, 0.0]
  ted_A: [thermodynamics, 10605, 424587, 56.6]
  utm5940: [electromagnetics, 5940, 83842, 52.9]
  watt_1: [fluid dynamics, 1856, 11360, 98.7]

# The methods that each table compares.
methods:
  synthetic: [spectral-dir, spectral-classic, metis, kahip]
  bipartition: [spectral-dir, spectral-classic, metis, kahip]
  acyclic_fix: [spectral-dir-acyc, spectral-classic-acyc]
  acyclic: [spectral-dir-acyc, spectral-classic-acyc, fm-spec-dir-acyc, dagp]
  orders: [spectral-dir-top, spectral-classic-top, dfs, bfs, cuthill-mckee, gorder, dagp-rec]

# The methods that the paper itself puts forward. The others are its baselines.
own_methods: [spectral-dir, spectral-dir-acyc, spectral-classic-acyc, fm-spec-dir-acyc, spectral-dir-top,
              spectral-classic, spectral-classic-top]

# The theses in our words, the central one first. A test is a table, two methods, and the metrics on
# which the first should be better; or, with `on_par`, at most 5% worse. A summary has the `short`
# words, and the ratio on each test's first metric, or on those under `shown`.
theses:
  - says: Direction improves the spectral order
    short: Direction improves the spectral order
    shown: [mla, bandwidth]
    tests:
      - [orders, spectral-dir-top, spectral-classic-top, bandwidth, max_reuse, mla, total_reuse,
         cut_width, median_edge_cut, median_edge_length, median_reuse]
  - says: The spectral order has far better locality than Gorder's
    short: Its order has better locality than Gorder's
    tests:
      - [orders, spectral-dir-top, gorder, mla, total_reuse, cut_width, bandwidth, max_reuse]
  - says: Direction finds a planted one-way cut
    short: Direction finds a planted one-way cut
    shown: [backward]
    tests:
      - [synthetic, spectral-dir, spectral-classic, recovered, backward]
  - says: Direction aligns the cut edges of real graphs
    short: Direction aligns the cut of other graphs
    tests:
      - [bipartition, spectral-dir, spectral-classic, backward]
  - says: Direction costs the bisection little in cut edges
    short: Direction costs little in cut edges
    on_par: true
    tests:
      - [bipartition, spectral-dir, spectral-classic, cut]
      - [synthetic, spectral-dir, spectral-classic, cut]
  - says: The acyclic fix keeps more of a bisection that has direction
    short: With direction, the fix changes less
    tests:
      - [acyclic_fix, spectral-dir-acyc, spectral-classic-acyc, npl]
  - says: Spectral acyclic bisections are on par with dagP's, or better
    short: Its acyclic cuts are on par with dagP's
    shown: [cut]
    on_par: true
    tests:
      - [acyclic, spectral-dir-acyc, dagp, con, cut]
      - [acyclic, fm-spec-dir-acyc, dagp, con, cut]
more_is_better: [recovered, npl]

# By section: the claim in our words, the paper's value, and how claims.py measures it.
# A pair as the value is the range of ranks that the paper's words allow.
claims:
  "Abstract":
    - ["Largest factor gained over Gorder on total reuse distance (abstract)", 17,
       gain, orders, spectral-dir-top, total_reuse]
    - ["Largest factor gained over Gorder on MLA (abstract)", 17,
       gain, orders, spectral-dir-top, mla]
  "1":
    - ["Largest factor gained over Gorder on MLA", 28,
       gain, orders, spectral-dir-top, mla]
    - ["Largest factor gained over Gorder on total reuse distance", 17,
       gain, orders, spectral-dir-top, total_reuse]
    - ["Largest factor gained over Gorder on cut width", 11,
       gain, orders, spectral-dir-top, cut_width]
    - ["Largest factor gained over Gorder on bandwidth", 6,
       gain, orders, spectral-dir-top, bandwidth]
    - ["Largest factor gained over Gorder on maximum reuse distance", 6,
       gain, orders, spectral-dir-top, max_reuse]
    - ["Factor gained over Gorder on barth, MLA", 10,
       gain_on_barth, orders, spectral-dir-top, mla]
    - ["Factor gained over Gorder on barth, total reuse distance", 10,
       gain_on_barth, orders, spectral-dir-top, total_reuse]
  "2":
    - ["Families in which Spectral-dir is nearest the planted CON", 3,
       nearest_reference, synthetic, spectral-dir, con]
    - ["Families in which Spectral-dir is nearest the planted RCE", 3,
       nearest_reference, synthetic, spectral-dir, rce]
    - ["Families in which Spectral-dir is nearest the planted WI", 3,
       nearest_reference, synthetic, spectral-dir, wi]
    - ["Families in which Spectral-dir is nearest the planted RMCE", 3,
       nearest_reference, synthetic, spectral-dir, rmce]
    - ["Families in which its WI is as near or nearer at the least α than at the greatest", 3,
       nearer_as_alpha_falls, synthetic, spectral-dir, wi]
    - ["Families in which its RMCE is as near or nearer at the least α than at the greatest", 3,
       nearer_as_alpha_falls, synthetic, spectral-dir, rmce]
    - ["SBM graphs whose planted partition Spectral-dir recovers exactly (%)", 100,
       exact_on_sbm, synthetic, spectral-dir, recovered]
    - ["SBM graphs that any other method recovers exactly (%)", 0,
       others_exact_on_sbm, synthetic, spectral-dir, recovered]
    - ["Graphs on which Spectral-classic has the best CON (%)", 62.5,
       best_share, bipartition, spectral-classic, con]
    - ["Graphs on which Spectral-dir has the best CON (%)", 55.0,
       best_share, bipartition, spectral-dir, con]
    - ["Graphs on which Spectral-dir has the best RMCE (%)", 50.0,
       best_share, bipartition, spectral-dir, rmce]
    - ["Graphs on which KaHIP has the best RCE (%)", 87.5,
       best_share, bipartition, kahip, rce]
  "3":
    - ["Bisections by Spectral-classic that are already acyclic (%)", 27.5,
       true_share, acyclic_fix, spectral-classic-acyc, already_acyclic]
    - ["Bisections by Spectral-dir that are already acyclic (%)", 20.0,
       true_share, acyclic_fix, spectral-dir-acyc, already_acyclic]
    - ["Fixes of Spectral-dir that lower RCE (%)", 43.8,
       fixes_lowering, acyclic_fix, spectral-dir-acyc, delta_rce]
    - ["Fixes of Spectral-classic that raise RCE (%)", 65.5,
       fixes_raising, acyclic_fix, spectral-classic-acyc, delta_rce]
    - ["Fixes of Spectral-classic that raise WI (%)", 44.8,
       fixes_raising, acyclic_fix, spectral-classic-acyc, delta_wi]
    - ["Fixes of Spectral-dir that raise WI (%)", 43.8,
       fixes_raising, acyclic_fix, spectral-dir-acyc, delta_wi]
    - ["Fixes of Spectral-classic that raise CON (%)", 72.4,
       fixes_raising, acyclic_fix, spectral-classic-acyc, delta_con]
    - ["Fixes of Spectral-dir that raise CON (%)", 75.0,
       fixes_raising, acyclic_fix, spectral-dir-acyc, delta_con]
    - ["Mean NPL of the fix of Spectral-dir (%)", 95.8,
       mean_npl, acyclic_fix, spectral-dir-acyc, npl]
    - ["Mean NPL of the fix of Spectral-classic (%)", 93.1,
       mean_npl, acyclic_fix, spectral-classic-acyc, npl]
    - ["Metrics, of CON, RCE and WI, that change less where NPL is higher", 3,
       calmer_with_npl, acyclic_fix, spectral-dir-acyc, npl]
    - ["Rank of Spectral-dir-acyc by median CON: one of the two lowest", [1, 2],
       median_rank, acyclic, spectral-dir-acyc, con]
    - ["Rank of Spectral-classic-acyc by median CON: one of the two lowest", [1, 2],
       median_rank, acyclic, spectral-classic-acyc, con]
    - ["Rank of FM-spec-dir-acyc by median RCE: the lowest", [1, 1],
       median_rank, acyclic, fm-spec-dir-acyc, rce]
    - ["Rank of dagP by median WI: high", [3, 4],
       median_rank, acyclic, dagp, wi]
    - ["Graphs on which FM-spec-dir-acyc has the best CON (%)", 47.5,
       best_share, acyclic, fm-spec-dir-acyc, con]
    - ["Graphs on which Spectral-classic-acyc has the best CON (%)", 47.5,
       best_share, acyclic, spectral-classic-acyc, con]
    - ["Graphs on which dagP has the best RCE (%)", 60.0,
       best_share, acyclic, dagp, rce]
    - ["Graphs on which Spectral-classic-acyc has the best WI (%)", 57.5,
       best_share, acyclic, spectral-classic-acyc, wi]
    - ["Graphs on which Spectral-dir-acyc has the best WI (%)", 50.0,
       best_share, acyclic, spectral-dir-acyc, wi]
  "4":
    - ["Metrics on which Spectral-dir-top beats or is within 5% of Spectral-classic-top", 8,
       on_par_with_classic, orders, spectral-dir-top, mla, total_reuse, cut_width, bandwidth, max_reuse, median_edge_cut, median_edge_length, median_reuse]
    - ["Rank of Spectral-dir-top on bandwidth: the best", [1, 1],
       profile_rank, orders, spectral-dir-top, bandwidth]
    - ["Rank of Spectral-dir-top on maximum reuse distance: the best", [1, 1],
       profile_rank, orders, spectral-dir-top, max_reuse]
    - ["Rank of Spectral-dir-top on median edge cut: the best", [1, 1],
       profile_rank, orders, spectral-dir-top, median_edge_cut]
    - ["Rank of Spectral-dir-top on MLA: among the best", [1, 3],
       profile_rank, orders, spectral-dir-top, mla]
    - ["Rank of Spectral-dir-top on total reuse distance: among the best", [1, 3],
       profile_rank, orders, spectral-dir-top, total_reuse]
    - ["Rank of Spectral-dir-top on cut width: near the top", [1, 3],
       profile_rank, orders, spectral-dir-top, cut_width]
    - ["Rank of dagP-rec on median edge length: the best", [1, 1],
       profile_rank, orders, dagp-rec, median_edge_length]
    - ["Rank of dagP-rec on median reuse distance: the best", [1, 1],
       profile_rank, orders, dagp-rec, median_reuse]
    - ["Rank of dagP-rec on cut width: the best", [1, 1],
       profile_rank, orders, dagp-rec, cut_width]
    - ["Rank of dagP-rec on total reuse distance: among the best", [1, 3],
       profile_rank, orders, dagp-rec, total_reuse]
    - ["Rank of dagP-rec on bandwidth and maximum reuse distance: poor", [4, 7],
       profile_rank, orders, dagp-rec, bandwidth, max_reuse]
    - ["Rank of Gorder on median reuse distance: good", [1, 3],
       profile_rank, orders, gorder, median_reuse]
    - ["Rank of Gorder on the five metrics of lengths and cuts: poor", [4, 7],
       profile_rank, orders, gorder, mla, cut_width, bandwidth, median_edge_cut, median_edge_length]
    - ["Rank of Cuthill–McKee on bandwidth and maximum reuse distance: in the middle", [3, 5],
       profile_rank, orders, cuthill-mckee, bandwidth, max_reuse]
    - ["Rank of Cuthill–McKee on the other six metrics: poor", [4, 7],
       profile_rank, orders, cuthill-mckee, mla, total_reuse, cut_width, median_edge_cut, median_edge_length, median_reuse]
    - ["Rank of BFS on bandwidth and maximum reuse distance: in the middle", [3, 5],
       profile_rank, orders, bfs, bandwidth, max_reuse]
    - ["Rank of BFS on the other six metrics: poor", [4, 7],
       profile_rank, orders, bfs, mla, total_reuse, cut_width, median_edge_cut, median_edge_length, median_reuse]
    - ["Rank of DFS on median edge length and median reuse distance: above average", [1, 3],
       profile_rank, orders, dfs, median_edge_length, median_reuse]
    - ["Rank of DFS on the other six metrics: poor", [4, 7],
       profile_rank, orders, dfs, mla, total_reuse, cut_width, bandwidth, max_reuse, median_edge_cut]
