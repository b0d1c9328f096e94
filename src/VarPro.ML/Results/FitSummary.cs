namespace VarPro.ML.Results;

/// <summary>The vector whose slots were scored, and the column that receives the kept ones.</summary>
internal sealed record VectorInput(string Column, string Output, int Width);

/// <summary>The parts of a result that no cutoff changes.</summary>
internal sealed record FitSummary(
    VarProTask Task,
    VarProMethod Method,
    string Label,
    int Rows,
    long RowsRead,
    string[] OutputNames,
    Dictionary<string, string> Settings,
    string[] Warnings,
    VarProErrorPoint[] ErrorCurve,
    VectorInput? Vector
);
