namespace VarPro.ML;

/// <summary>How the label is read.</summary>
public enum VarProTask
{
    /// <summary>Boolean, key and text labels are classes; numbers are a regression; a survival target is survival.</summary>
    Auto,

    /// <summary>The label is a number, or a vector of numbers.</summary>
    Regression,

    /// <summary>Each distinct value of the label is a class.</summary>
    Classification,

    /// <summary>The label is a time. It needs one of the survival targets of <see cref="VarProTarget"/>.</summary>
    Survival,
}
