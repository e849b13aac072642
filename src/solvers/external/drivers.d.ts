// The Python source of each file in drivers/. The build writes the module.
export declare const scip: string;
export declare const gurobi: string;
