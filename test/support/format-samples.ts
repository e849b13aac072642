// One small file of each format that QUBO users bring, with the options that it needs and its optimum.

const BQM = {
  type: 'BinaryQuadraticModel',
  version: { bqm_schema: '3.0.0' },
  use_bytes: false,
  variable_labels: [0, 'a b', ['q', [1, 2]]],
  variable_type: 'SPIN',
  offset: 1.5,
  linear_biases: [1, -0.5, 0],
  quadratic_biases: [2, -1],
  quadratic_head: [1, 2],
  quadratic_tail: [0, 1],
};

export const bqmWith = (fields = {}) => JSON.stringify({ ...BQM, ...fields });

export const SAMPLES = {
  qubo: {
    name: 'a.qubo',
    text: 'c nodes\np qubo 0 40 3 2\n0 0 1\n7 7 -2.5\n39 39 -1\nc couplers\n0 7 -3\n7 39 4\n',
    optimum: -4.5,
  },
  maxcut: { name: 'a.txt', text: '5 4\n1 2 3\n2 3 2.5\n1 3 1\n3 4 -2\n', options: { format: 'maxcut' }, optimum: 5.5 },
  orlib: {
    name: 'a.txt',
    text: '2\n2 1\n1 1 9\n3 4\n1 1 -1\n1 2 3\n2 3 -4\n3 3 2\n',
    options: { format: 'orlib', pick: 2 },
    optimum: 5,
  },
  qaplib: {
    name: 'a.dat',
    text: '3\n\n0 5 0\n1 0 3\n0 0 2\n\n1 8 4\n2 0 6\n7 3 5\n',
    options: { format: 'qaplib' },
    optimum: 29,
  },
  opb: {
    name: 'a.opb',
    text: '* #variable= 3 #constraint= 2\nmin: +2 x1 -3 ~x2 x3 -1 x3 ;\n+1 x1 +2 x2 x3 >= 1 ;\n+1 x1 +1 ~x2 <= 2 ;\n',
    optimum: -2,
  },
  matrix: { name: 'a.csv', text: ',a,b,c\na,-1,2,0\nb,2,-3,0.5\nc,0,-4,1\n', options: { sense: 'min' }, optimum: -5.5 },
  bqm: { name: 'a.json', text: bqmWith(), optimum: -3 },
};

export const INTEGER_LP = `Maximize
 obj: 3 a + 2 n - y + [ 2 a * n - 2 y ^ 2 ] / 2
Subject To
 room: a + n + y <= 4.5
 floor: n - y >= -1
Bounds
 -2 <= n <= 9
 y <= 3
General
 n
Binary
 a
End
`;
