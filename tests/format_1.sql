-- A small catalog of format 1. Every later release must open it whole, so it is never renewed.
PRAGMA user_version = 1;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE catalog_format (
  version INTEGER PRIMARY KEY
) STRICT;
INSERT INTO catalog_format VALUES(1);
CREATE TABLE families (
  levels TEXT NOT NULL,
  strength INTEGER NOT NULL,
  factors INTEGER NOT NULL,
  basis_complete INTEGER NOT NULL,
  basis_max_runs INTEGER,
  solver_version TEXT,
  basis_size INTEGER,
  solver_gave_up INTEGER NOT NULL,
  PRIMARY KEY (levels, strength)
) STRICT, WITHOUT ROWID;
INSERT INTO families VALUES('2^1 3^1',2,2,0,0,NULL,NULL,0);
INSERT INTO families VALUES('2^2',2,2,0,0,NULL,NULL,0);
INSERT INTO families VALUES('2^2 3^1',2,3,0,12,NULL,NULL,0);
INSERT INTO families VALUES('2^3',2,3,0,0,NULL,NULL,0);
INSERT INTO families VALUES('2^3 3^1',2,4,0,12,NULL,NULL,0);
INSERT INTO families VALUES('2^4',2,4,1,NULL,'1.6.9',26,0);
INSERT INTO families VALUES('2^4 3^1',2,5,0,12,NULL,NULL,0);
INSERT INTO families VALUES('2^5',2,5,0,4,NULL,NULL,0);
INSERT INTO families VALUES('2^5 3^1',2,6,0,12,NULL,NULL,0);
CREATE TABLE slices (
  levels TEXT NOT NULL,
  strength INTEGER NOT NULL,
  runs INTEGER NOT NULL,
  factors INTEGER NOT NULL,
  n_designs INTEGER NOT NULL,
  n_stored INTEGER NOT NULL,
  n_arrays TEXT NOT NULL,
  n_extensions TEXT NOT NULL,
  method TEXT NOT NULL,
  lower_bound TEXT NOT NULL,
  has_arrays INTEGER NOT NULL,
  program_version TEXT NOT NULL,
  solver_version TEXT,
  PRIMARY KEY (levels, strength, runs),
  FOREIGN KEY (levels, strength) REFERENCES families
) STRICT, WITHOUT ROWID;
INSERT INTO slices VALUES('2^1 3^1',2,12,2,1,1,'1','1','factorial','0',0,'0.1.0',NULL);
INSERT INTO slices VALUES('2^2',2,8,2,1,1,'1','1','factorial','0',0,'0.1.0',NULL);
INSERT INTO slices VALUES('2^2',2,12,2,1,1,'1','1','factorial','0',0,'0.1.0',NULL);
INSERT INTO slices VALUES('2^2',2,16,2,1,1,'1','1','factorial','0',0,'0.1.0',NULL);
INSERT INTO slices VALUES('2^2 3^1',2,12,3,2,2,'7','7','lifting','0',0,'0.1.0',NULL);
INSERT INTO slices VALUES('2^3',2,8,3,2,2,'3','3','lifting','0',0,'0.1.0',NULL);
INSERT INTO slices VALUES('2^3',2,12,3,2,2,'4','4','lifting','1/9',0,'0.1.0',NULL);
INSERT INTO slices VALUES('2^3',2,16,3,3,2,'5','5','lifting','0',0,'0.1.0',NULL);
INSERT INTO slices VALUES('2^3 3^1',2,12,4,3,3,'44','44','lifting','1/9',0,'0.1.0',NULL);
INSERT INTO slices VALUES('2^4',2,4,4,0,0,'0','0','rao','4',1,'0.1.0',NULL);
INSERT INTO slices VALUES('2^4',2,8,4,2,2,'10','10','hilbert','0',1,'0.1.0','1.6.9');
INSERT INTO slices VALUES('2^4',2,12,4,1,1,'16','16','hilbert','4/9',0,'0.1.0','1.6.9');
INSERT INTO slices VALUES('2^4',2,16,4,5,2,'51','51','hilbert','0',0,'0.1.0','1.6.9');
INSERT INTO slices VALUES('2^4 3^1',2,12,5,1,1,'288','288','lifting','4/9',0,'0.1.0',NULL);
INSERT INTO slices VALUES('2^5',2,16,5,11,2,'1932','1932','lifting','0',0,'0.1.0',NULL);
INSERT INTO slices VALUES('2^5 3^1',2,12,6,0,0,'0','0','lifting','10/9',0,'0.1.0',NULL);
CREATE TABLE designs (
  label TEXT PRIMARY KEY,
  levels TEXT NOT NULL,
  factors INTEGER NOT NULL,
  runs INTEGER NOT NULL,
  rank INTEGER NOT NULL,
  strength INTEGER NOT NULL,
  gwlp TEXT NOT NULL,
  a3 REAL NOT NULL,
  a4 REAL NOT NULL,
  a5 REAL NOT NULL,
  generalized_resolution REAL,
  repeated_runs INTEGER NOT NULL,
  meets_lower_bound INTEGER NOT NULL,
  automorphisms TEXT NOT NULL,
  orbit_size TEXT NOT NULL,
  cells TEXT NOT NULL,
  counting_vector TEXT
) STRICT;
INSERT INTO designs VALUES('L8-2p2-1','2^2',2,8,1,2,'["0","0"]',0.0,0.0,0.0,NULL,4,1,'8','1','[0,0,1,1,2,2,3,3]','[2,2,2,2]');
INSERT INTO designs VALUES('L12-2p2-1','2^2',2,12,1,2,'["0","0"]',0.0,0.0,0.0,NULL,8,1,'8','1','[0,0,0,1,1,1,2,2,2,3,3,3]','[3,3,3,3]');
INSERT INTO designs VALUES('L16-2p2-1','2^2',2,16,1,2,'["0","0"]',0.0,0.0,0.0,NULL,12,1,'8','1','[0,0,0,0,1,1,1,1,2,2,2,2,3,3,3,3]','[4,4,4,4]');
INSERT INTO designs VALUES('L12-2p1-3p1-1','2^1 3^1',2,12,1,2,'["0","0"]',0.0,0.0,0.0,NULL,6,1,'12','1','[0,0,1,1,2,2,3,3,4,4,5,5]','[2,2,2,2,2,2]');
INSERT INTO designs VALUES('L12-2p3-1','2^3',3,12,1,2,'["0","0","1/9"]',0.11111111111111110494,0.0,0.0,3.6666666666666665186,4,1,'24','2','[0,0,1,2,3,3,4,5,5,6,6,7]','[2,1,1,2,1,2,2,1]');
INSERT INTO designs VALUES('L12-2p3-2','2^3',3,12,2,2,'["0","0","1"]',1.0,0.0,0.0,3.0,8,0,'24','2','[0,0,0,3,3,3,5,5,5,6,6,6]','[3,0,0,3,0,3,3,0]');
INSERT INTO designs VALUES('L16-2p3-1','2^3',3,16,1,3,'["0","0","0"]',0.0,0.0,0.0,NULL,8,1,'48','1','[0,0,1,1,2,2,3,3,4,4,5,5,6,6,7,7]','[2,2,2,2,2,2,2,2]');
INSERT INTO designs VALUES('L16-2p3-2','2^3',3,16,2,2,'["0","0","1/4"]',0.25,0.0,0.0,3.5,8,0,'24','2','[0,0,0,1,2,3,3,3,4,5,5,5,6,6,6,7]','[3,1,1,3,1,3,3,1]');
INSERT INTO designs VALUES('L12-2p2-3p1-1','2^2 3^1',3,12,1,3,'["0","0","0"]',0.0,0.0,0.0,NULL,0,1,'48','1','[0,1,2,3,4,5,6,7,8,9,10,11]','[1,1,1,1,1,1,1,1,1,1,1,1]');
INSERT INTO designs VALUES('L12-2p2-3p1-2','2^2 3^1',3,12,2,2,'["0","0","2/3"]',0.66666666666666662965,0.0,0.0,3.1835034190722737434,4,0,'8','6','[0,0,1,4,5,5,7,8,8,9,9,10]','[2,1,0,0,1,2,0,1,2,2,1,0]');
INSERT INTO designs VALUES('L12-2p4-1','2^4',4,12,1,2,'["0","0","4/9","1/9"]',0.44444444444444441977,0.11111111111111110494,0.0,3.6666666666666665186,1,1,'24','16','[0,0,3,5,6,7,9,10,11,12,13,14]','[2,0,0,1,0,1,1,1,0,1,1,1,1,1,1,0]');
INSERT INTO designs VALUES('L12-2p3-3p1-1','2^3 3^1',4,12,1,2,'["0","0","1/9","8/9"]',0.11111111111111110494,0.88888888888888883954,0.0,3.6666666666666665186,0,1,'48','6','[0,4,5,7,8,9,13,14,15,18,22,23]','[1,0,0,0,1,1,0,1,1,1,0,0,0,1,1,1,0,0,1,0,0,0,1,1]');
INSERT INTO designs VALUES('L12-2p3-3p1-2','2^3 3^1',4,12,2,2,'["0","0","7/9","2/9"]',0.77777777777777779011,0.22222222222222220988,0.0,3.1835034190722737434,0,0,'8','36','[0,3,5,7,8,10,13,14,16,18,21,23]','[1,0,0,1,0,1,0,1,1,0,1,0,0,1,1,0,1,0,1,0,0,1,0,1]');
INSERT INTO designs VALUES('L12-2p3-3p1-3','2^3 3^1',4,12,3,2,'["0","0","1","0"]',1.0,0.0,0.0,3.0,0,0,'144','2','[0,1,2,9,10,11,15,16,17,18,19,20]','[1,1,1,0,0,0,0,0,0,1,1,1,0,0,0,1,1,1,1,1,1,0,0,0]');
INSERT INTO designs VALUES('L12-2p4-3p1-1','2^4 3^1',5,12,1,2,'["0","0","16/9","1","2/9"]',1.777777777777777679,1.0,0.22222222222222220988,3.1835034190722737434,0,0,'8','288','[0,4,11,13,20,21,29,30,31,38,39,46]','[1,0,0,0,1,0,0,0,0,0,0,1,0,1,0,0,0,0,0,0,1,1,0,0,0,0,0,0,0,1,1,1,0,0,0,0,0,0,1,1,0,0,0,0,0,0,1,0]');
INSERT INTO designs VALUES('L8-2p3-1','2^3',3,8,1,3,'["0","0","0"]',0.0,0.0,0.0,NULL,0,1,'48','1','[0,1,2,3,4,5,6,7]','[1,1,1,1,1,1,1,1]');
INSERT INTO designs VALUES('L8-2p3-2','2^3',3,8,2,2,'["0","0","1"]',1.0,0.0,0.0,3.0,4,0,'24','2','[0,0,3,3,5,5,6,6]','[2,0,0,2,0,2,2,0]');
INSERT INTO designs VALUES('L8-2p4-1','2^4',4,8,1,3,'["0","0","0","1"]',0.0,1.0,0.0,4.0,0,1,'192','2','[0,3,5,6,9,10,12,15]','[1,0,0,1,0,1,1,0,0,1,1,0,1,0,0,1]');
INSERT INTO designs VALUES('L8-2p4-2','2^4',4,8,2,2,'["0","0","1","0"]',1.0,0.0,0.0,3.0,0,0,'48','8','[0,3,5,6,8,11,13,14]','[1,0,0,1,0,1,1,0,1,0,0,1,0,1,1,0]');
INSERT INTO designs VALUES('L16-2p4-1','2^4',4,16,1,4,'["0","0","0","0"]',0.0,0.0,0.0,NULL,0,1,'384','1','[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15]','[1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1]');
INSERT INTO designs VALUES('L16-2p4-2','2^4',4,16,2,3,'["0","0","0","1"]',0.0,1.0,0.0,4.0,8,0,'192','2','[0,0,3,3,5,5,6,6,9,9,10,10,12,12,15,15]','[2,0,0,2,0,2,2,0,0,2,2,0,2,0,0,2]');
INSERT INTO designs VALUES('L16-2p5-1','2^5',5,16,1,4,'["0","0","0","0","1"]',0.0,0.0,1.0,5.0,0,1,'1920','2','[0,3,5,6,9,10,12,15,17,18,20,23,24,27,29,30]','[1,0,0,1,0,1,1,0,0,1,1,0,1,0,0,1,0,1,1,0,1,0,0,1,1,0,0,1,0,1,1,0]');
INSERT INTO designs VALUES('L16-2p5-2','2^5',5,16,2,3,'["0","0","0","1","0"]',0.0,1.0,0.0,4.0,0,0,'384','10','[0,3,5,6,9,10,12,15,16,19,21,22,25,26,28,31]','[1,0,0,1,0,1,1,0,0,1,1,0,1,0,0,1,1,0,0,1,0,1,1,0,0,1,1,0,1,0,0,1]');
CREATE TABLE decompositions (
  levels TEXT NOT NULL,
  strength INTEGER NOT NULL,
  runs INTEGER NOT NULL,
  rank INTEGER NOT NULL,
  design TEXT NOT NULL REFERENCES designs (label),
  type TEXT NOT NULL,
  parts TEXT NOT NULL,
  PRIMARY KEY (levels, strength, runs, rank)
) STRICT, WITHOUT ROWID;
INSERT INTO decompositions VALUES('2^1 3^1',2,12,1,'L12-2p1-3p1-1','6+6','[0,1,0,1,0,1,0,1,0,1,0,1]');
INSERT INTO decompositions VALUES('2^2',2,8,1,'L8-2p2-1','4+4','[0,1,0,1,0,1,0,1]');
INSERT INTO decompositions VALUES('2^2',2,12,1,'L12-2p2-1','4+4+4','[0,1,2,0,1,2,0,1,2,0,1,2]');
INSERT INTO decompositions VALUES('2^2',2,16,1,'L16-2p2-1','4+4+4+4','[0,1,2,3,0,1,2,3,0,1,2,3,0,1,2,3]');
INSERT INTO decompositions VALUES('2^2 3^1',2,12,1,'L12-2p2-3p1-1','12','[0,0,0,0,0,0,0,0,0,0,0,0]');
INSERT INTO decompositions VALUES('2^2 3^1',2,12,2,'L12-2p2-3p1-2','12','[0,0,0,0,0,0,0,0,0,0,0,0]');
INSERT INTO decompositions VALUES('2^3',2,8,1,'L8-2p3-1','4+4','[0,1,1,0,1,0,0,1]');
INSERT INTO decompositions VALUES('2^3',2,8,2,'L8-2p3-2','4+4','[0,1,0,1,0,1,0,1]');
INSERT INTO decompositions VALUES('2^3',2,12,1,'L12-2p3-1','4+4+4','[0,1,2,2,0,1,2,0,1,0,1,2]');
INSERT INTO decompositions VALUES('2^3',2,12,2,'L12-2p3-2','4+4+4','[0,1,2,0,1,2,0,1,2,0,1,2]');
INSERT INTO decompositions VALUES('2^3',2,16,1,'L16-2p3-1','4+4+4+4','[0,1,2,3,2,3,0,1,2,3,0,1,0,1,2,3]');
INSERT INTO decompositions VALUES('2^3',2,16,2,'L16-2p3-2','4+4+4+4','[0,1,2,3,3,0,1,2,3,0,1,2,0,1,2,3]');
INSERT INTO decompositions VALUES('2^3 3^1',2,12,1,'L12-2p3-3p1-1','12','[0,0,0,0,0,0,0,0,0,0,0,0]');
INSERT INTO decompositions VALUES('2^3 3^1',2,12,2,'L12-2p3-3p1-2','12','[0,0,0,0,0,0,0,0,0,0,0,0]');
INSERT INTO decompositions VALUES('2^3 3^1',2,12,3,'L12-2p3-3p1-3','12','[0,0,0,0,0,0,0,0,0,0,0,0]');
INSERT INTO decompositions VALUES('2^4',2,8,1,'L8-2p4-1','8','[0,0,0,0,0,0,0,0]');
INSERT INTO decompositions VALUES('2^4',2,8,2,'L8-2p4-2','8','[0,0,0,0,0,0,0,0]');
INSERT INTO decompositions VALUES('2^4',2,12,1,'L12-2p4-1','12','[0,0,0,0,0,0,0,0,0,0,0,0]');
INSERT INTO decompositions VALUES('2^4',2,16,1,'L16-2p4-1','8+8','[0,0,1,1,1,1,0,0,1,1,0,0,0,0,1,1]');
INSERT INTO decompositions VALUES('2^4',2,16,2,'L16-2p4-2','8+8','[0,1,0,1,0,1,0,1,0,1,0,1,0,1,0,1]');
INSERT INTO decompositions VALUES('2^4 3^1',2,12,1,'L12-2p4-3p1-1','12','[0,0,0,0,0,0,0,0,0,0,0,0]');
INSERT INTO decompositions VALUES('2^5',2,16,1,'L16-2p5-1','16','[0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0]');
INSERT INTO decompositions VALUES('2^5',2,16,2,'L16-2p5-2','8+8','[0,0,1,1,1,1,0,0,1,1,0,0,0,0,1,1]');
CREATE TABLE distributions (
  levels TEXT NOT NULL,
  strength INTEGER NOT NULL,
  runs INTEGER NOT NULL,
  type TEXT NOT NULL,
  aberration TEXT NOT NULL,
  aberration_value REAL NOT NULL,
  n_designs INTEGER NOT NULL,
  n_arrays TEXT NOT NULL,
  best_rank INTEGER NOT NULL,
  PRIMARY KEY (levels, strength, runs, type, aberration)
) STRICT, WITHOUT ROWID;
INSERT INTO distributions VALUES('2^1 3^1',2,12,'6+6','0',0.0,1,'1',1);
INSERT INTO distributions VALUES('2^2',2,8,'4+4','0',0.0,1,'1',1);
INSERT INTO distributions VALUES('2^2',2,12,'4+4+4','0',0.0,1,'1',1);
INSERT INTO distributions VALUES('2^2',2,16,'4+4+4+4','0',0.0,1,'1',1);
INSERT INTO distributions VALUES('2^2 3^1',2,12,'12','0',0.0,1,'1',1);
INSERT INTO distributions VALUES('2^2 3^1',2,12,'12','2/3',0.66666666666666662965,1,'6',2);
INSERT INTO distributions VALUES('2^3',2,8,'4+4','0',0.0,1,'1',1);
INSERT INTO distributions VALUES('2^3',2,8,'4+4','1',1.0,1,'2',2);
INSERT INTO distributions VALUES('2^3',2,12,'4+4+4','1',1.0,1,'2',2);
INSERT INTO distributions VALUES('2^3',2,12,'4+4+4','1/9',0.11111111111111110494,1,'2',1);
INSERT INTO distributions VALUES('2^3',2,16,'4+4+4+4','0',0.0,1,'1',1);
INSERT INTO distributions VALUES('2^3',2,16,'4+4+4+4','1',1.0,1,'2',3);
INSERT INTO distributions VALUES('2^3',2,16,'4+4+4+4','1/4',0.25,1,'2',2);
INSERT INTO distributions VALUES('2^3 3^1',2,12,'12','1',1.0,1,'2',3);
INSERT INTO distributions VALUES('2^3 3^1',2,12,'12','1/9',0.11111111111111110494,1,'6',1);
INSERT INTO distributions VALUES('2^3 3^1',2,12,'12','7/9',0.77777777777777779011,1,'36',2);
INSERT INTO distributions VALUES('2^4',2,8,'8','0',0.0,1,'2',1);
INSERT INTO distributions VALUES('2^4',2,8,'8','1',1.0,1,'8',2);
INSERT INTO distributions VALUES('2^4',2,12,'12','4/9',0.44444444444444441977,1,'16',1);
INSERT INTO distributions VALUES('2^4',2,16,'8+8','0',0.0,2,'3',1);
INSERT INTO distributions VALUES('2^4',2,16,'8+8','1',1.0,1,'8',5);
INSERT INTO distributions VALUES('2^4',2,16,'8+8','1/2',0.5,1,'24',4);
INSERT INTO distributions VALUES('2^4',2,16,'8+8','1/4',0.25,1,'16',3);
INSERT INTO distributions VALUES('2^4 3^1',2,12,'12','16/9',1.777777777777777679,1,'288',1);
INSERT INTO distributions VALUES('2^5',2,16,'16','0',0.0,1,'2',1);
INSERT INTO distributions VALUES('2^5',2,16,'16','1/4',0.25,1,'80',3);
INSERT INTO distributions VALUES('2^5',2,16,'16','3/4',0.75,1,'80',5);
INSERT INTO distributions VALUES('2^5',2,16,'8+8','0',0.0,1,'10',2);
INSERT INTO distributions VALUES('2^5',2,16,'8+8','1',1.0,4,'1220',6);
INSERT INTO distributions VALUES('2^5',2,16,'8+8','1/2',0.5,1,'240',4);
INSERT INTO distributions VALUES('2^5',2,16,'8+8','2',2.0,1,'60',11);
INSERT INTO distributions VALUES('2^5',2,16,'8+8','3/2',1.5,1,'240',10);
CREATE TABLE arrays (
  design TEXT NOT NULL REFERENCES designs (label),
  levels TEXT NOT NULL,
  runs INTEGER NOT NULL,
  counting_vector TEXT NOT NULL,
  gwlp TEXT NOT NULL
) STRICT;
INSERT INTO arrays VALUES('L8-2p4-1','2^4',8,'[1,0,0,1,0,1,1,0,0,1,1,0,1,0,0,1]','["0","0","0","1"]');
INSERT INTO arrays VALUES('L8-2p4-1','2^4',8,'[0,1,1,0,1,0,0,1,1,0,0,1,0,1,1,0]','["0","0","0","1"]');
INSERT INTO arrays VALUES('L8-2p4-2','2^4',8,'[1,1,0,0,0,0,1,1,0,0,1,1,1,1,0,0]','["0","0","1","0"]');
INSERT INTO arrays VALUES('L8-2p4-2','2^4',8,'[1,0,1,0,0,1,0,1,0,1,0,1,1,0,1,0]','["0","0","1","0"]');
INSERT INTO arrays VALUES('L8-2p4-2','2^4',8,'[1,0,0,1,1,0,0,1,0,1,1,0,0,1,1,0]','["0","0","1","0"]');
INSERT INTO arrays VALUES('L8-2p4-2','2^4',8,'[1,0,0,1,0,1,1,0,1,0,0,1,0,1,1,0]','["0","0","1","0"]');
INSERT INTO arrays VALUES('L8-2p4-2','2^4',8,'[0,1,1,0,1,0,0,1,0,1,1,0,1,0,0,1]','["0","0","1","0"]');
INSERT INTO arrays VALUES('L8-2p4-2','2^4',8,'[0,1,1,0,0,1,1,0,1,0,0,1,1,0,0,1]','["0","0","1","0"]');
INSERT INTO arrays VALUES('L8-2p4-2','2^4',8,'[0,1,0,1,1,0,1,0,1,0,1,0,0,1,0,1]','["0","0","1","0"]');
INSERT INTO arrays VALUES('L8-2p4-2','2^4',8,'[0,0,1,1,1,1,0,0,1,1,0,0,0,0,1,1]','["0","0","1","0"]');
CREATE TABLE basis (
  levels TEXT NOT NULL,
  strength INTEGER NOT NULL,
  runs INTEGER NOT NULL,
  orbit_size TEXT NOT NULL,
  cells TEXT NOT NULL,
  design TEXT REFERENCES designs (label)
) STRICT;
INSERT INTO basis VALUES('2^2 3^1',2,12,'1','[0,1,2,3,4,5,6,7,8,9,10,11]','L12-2p2-3p1-1');
INSERT INTO basis VALUES('2^2 3^1',2,12,'6','[0,0,1,4,5,5,7,8,8,9,9,10]','L12-2p2-3p1-2');
INSERT INTO basis VALUES('2^4',2,12,'16','[0,0,3,5,6,7,9,10,11,12,13,14]','L12-2p4-1');
INSERT INTO basis VALUES('2^3 3^1',2,12,'6','[0,4,5,7,8,9,13,14,15,18,22,23]','L12-2p3-3p1-1');
INSERT INTO basis VALUES('2^3 3^1',2,12,'36','[0,3,5,7,8,10,13,14,16,18,21,23]','L12-2p3-3p1-2');
INSERT INTO basis VALUES('2^3 3^1',2,12,'2','[0,1,2,9,10,11,15,16,17,18,19,20]','L12-2p3-3p1-3');
INSERT INTO basis VALUES('2^4 3^1',2,12,'288','[0,4,11,13,20,21,29,30,31,38,39,46]','L12-2p4-3p1-1');
INSERT INTO basis VALUES('2^4',2,8,'2','[0,3,5,6,9,10,12,15]','L8-2p4-1');
INSERT INTO basis VALUES('2^4',2,8,'8','[0,3,5,6,8,11,13,14]','L8-2p4-2');
INSERT INTO basis VALUES('2^5',2,16,'2','[0,3,5,6,9,10,12,15,17,18,20,23,24,27,29,30]','L16-2p5-1');
CREATE TABLE basis_elements (
  levels TEXT NOT NULL,
  strength INTEGER NOT NULL,
  runs INTEGER NOT NULL,
  counting_vector TEXT NOT NULL,
  PRIMARY KEY (levels, strength, runs, counting_vector)
) STRICT, WITHOUT ROWID;
INSERT INTO basis_elements VALUES('2^4',2,8,'[0,0,1,1,1,1,0,0,1,1,0,0,0,0,1,1]');
INSERT INTO basis_elements VALUES('2^4',2,8,'[0,1,0,1,1,0,1,0,1,0,1,0,0,1,0,1]');
INSERT INTO basis_elements VALUES('2^4',2,8,'[0,1,1,0,0,1,1,0,1,0,0,1,1,0,0,1]');
INSERT INTO basis_elements VALUES('2^4',2,8,'[0,1,1,0,1,0,0,1,0,1,1,0,1,0,0,1]');
INSERT INTO basis_elements VALUES('2^4',2,8,'[0,1,1,0,1,0,0,1,1,0,0,1,0,1,1,0]');
INSERT INTO basis_elements VALUES('2^4',2,8,'[1,0,0,1,0,1,1,0,0,1,1,0,1,0,0,1]');
INSERT INTO basis_elements VALUES('2^4',2,8,'[1,0,0,1,0,1,1,0,1,0,0,1,0,1,1,0]');
INSERT INTO basis_elements VALUES('2^4',2,8,'[1,0,0,1,1,0,0,1,0,1,1,0,0,1,1,0]');
INSERT INTO basis_elements VALUES('2^4',2,8,'[1,0,1,0,0,1,0,1,0,1,0,1,1,0,1,0]');
INSERT INTO basis_elements VALUES('2^4',2,8,'[1,1,0,0,0,0,1,1,0,0,1,1,1,1,0,0]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[0,1,1,1,1,1,1,0,1,1,1,0,1,0,0,2]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[0,1,1,1,1,1,1,0,2,0,0,1,0,1,1,1]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[0,1,1,1,2,0,0,1,1,1,1,0,0,1,1,1]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[0,1,2,0,1,1,0,1,1,1,0,1,1,0,1,1]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[0,2,1,0,1,0,1,1,1,0,1,1,1,1,0,1]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[1,0,0,2,1,1,1,0,1,1,1,0,0,1,1,1]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[1,0,1,1,0,2,1,0,1,1,0,1,1,0,1,1]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[1,0,1,1,1,1,0,1,0,2,1,0,1,0,1,1]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[1,0,1,1,1,1,0,1,1,1,0,1,0,1,2,0]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[1,1,0,1,0,1,2,0,1,0,1,1,1,1,0,1]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[1,1,0,1,1,0,1,1,0,1,2,0,1,1,0,1]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[1,1,0,1,1,0,1,1,1,0,1,1,0,2,1,0]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[1,1,1,0,0,1,1,1,0,1,1,1,2,0,0,1]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[1,1,1,0,0,1,1,1,1,0,0,2,1,1,1,0]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[1,1,1,0,1,0,0,2,0,1,1,1,1,1,1,0]');
INSERT INTO basis_elements VALUES('2^4',2,12,'[2,0,0,1,0,1,1,1,0,1,1,1,1,1,1,0]');
CREATE TABLE constructions (
  name TEXT NOT NULL,
  levels TEXT NOT NULL,
  factors INTEGER NOT NULL,
  runs INTEGER NOT NULL,
  strength INTEGER NOT NULL,
  rows TEXT NOT NULL,
  PRIMARY KEY (runs, levels, name)
) STRICT;
INSERT INTO constructions VALUES('Rao–Hamming array over GF(2)','2^3',3,4,2,'[[0,0,0],[1,0,1],[0,1,1],[1,1,0]]');
CREATE UNIQUE INDEX designs_by_rank ON designs (levels, runs, rank);
CREATE INDEX designs_by_runs ON designs (runs, factors, strength);
CREATE INDEX designs_by_strength ON designs (strength, factors);
CREATE INDEX designs_at_bound ON designs (levels, runs, rank) WHERE meets_lower_bound = 1;
CREATE INDEX decompositions_by_design ON decompositions (design);
CREATE INDEX arrays_by_design ON arrays (design);
CREATE INDEX arrays_by_runs ON arrays (levels, runs);
CREATE INDEX basis_by_runs ON basis (levels, strength, runs);
CREATE VIEW best_designs AS
SELECT
  d.label,
  d.levels,
  d.factors,
  d.runs,
  d.strength,
  d.gwlp,
  d.generalized_resolution,
  d.repeated_runs,
  d.meets_lower_bound
FROM (SELECT DISTINCT levels, runs FROM slices) AS s
CROSS JOIN designs AS d ON d.levels = s.levels AND d.runs = s.runs AND d.rank = 1
;
CREATE VIEW smallest_designs AS
SELECT
  s.levels,
  s.strength,
  s.runs,
  d.label,
  d.gwlp,
  f.basis_complete OR f.basis_max_runs >= s.runs AS proven
FROM (SELECT levels, strength, min(runs) AS runs FROM slices WHERE n_designs > 0 GROUP BY 1, 2) AS s
CROSS JOIN families AS f ON f.levels = s.levels AND f.strength = s.strength
CROSS JOIN designs AS d ON d.levels = s.levels AND d.runs = s.runs AND d.rank = 1
;
CREATE VIEW most_two_level_factors AS
SELECT
  m.runs,
  m.strength,
  m.factors,
  coalesce(more.n_designs = 0, 0) AS proven
FROM (
  SELECT runs, strength, max(factors) AS factors FROM slices
  WHERE levels = '2^' || factors AND n_designs > 0 GROUP BY 1, 2
) AS m
LEFT JOIN slices AS more
  ON more.levels = '2^' || (m.factors + 1) AND more.strength = m.strength AND more.runs = m.runs
;
CREATE VIEW best_without_repeats AS
SELECT
  d.label,
  d.levels,
  d.runs,
  d.rank,
  d.strength,
  d.gwlp
FROM (SELECT DISTINCT levels, runs FROM slices) AS s
CROSS JOIN designs AS d ON d.label = (
  SELECT label FROM designs
  WHERE levels = s.levels AND runs = s.runs AND repeated_runs = 0 ORDER BY rank LIMIT 1
)
;
CREATE VIEW designs_at_lower_bound AS
SELECT
  label,
  levels,
  runs,
  rank,
  strength,
  gwlp
FROM designs WHERE meets_lower_bound = 1
;
CREATE VIEW irreducible_designs AS
SELECT
  design AS label,
  levels,
  strength,
  runs,
  rank
FROM decompositions WHERE type NOT LIKE '%+%'
;
CREATE VIEW blocked_designs AS
SELECT
  design AS label,
  levels,
  strength,
  runs,
  rank,
  type AS blocks,
  parts
FROM decompositions WHERE type LIKE '%+%'
;
COMMIT;
