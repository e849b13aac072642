/** The Python source of drivers/NAME.py, imported as `#drivers/NAME`. The build writes the module. */
declare const source: string;
export default source;
