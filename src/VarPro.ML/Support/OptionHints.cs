namespace VarPro.ML.Support;

/// <summary>The options of a selection that messages name.</summary>
internal static class OptionHints
{
    public static Message Task => Message.Option(nameof(VarProOptions.Task));
    public static Message Regression => Message.Option(nameof(VarProOptions.Task), VarProTask.Regression);
    public static Message Classification => Message.Option(nameof(VarProOptions.Task), VarProTask.Classification);
    public static Message Target => Message.Option(nameof(VarProOptions.Target));
    public static Message EventValue => Message.Option(nameof(VarProTarget.WithEventValue));
    public static Message Validated => Message.Option($"{nameof(VarProCutoff)}.{nameof(VarProCutoff.Validated)}");
    public static Message Memory => Message.Option(nameof(VarProOptions.MemoryBudgetMegabytes));
    public static Message NeverSetAside => Message.Option(nameof(VarProOptions.NeverSetAside));
    public static Message Trainer => Message.Option(nameof(VarProOptions.Trainer));
    public static Message Metric => Message.Option(nameof(VarProOptions.Metric));
    public static Message IndependentRows => Message.Option(nameof(VarProOptions.DetectDependentRows), false);
    public static Message RowGroup => Message.Option(nameof(VarProOptions.RowGroupColumnName));
    public static Message Order => Message.Option(nameof(VarProOptions.OrderColumnName));
    public static Message Query => Message.Option(nameof(VarProOptions.QueryColumnName));
    public static Message Weight => Message.Option(nameof(VarProOptions.ExampleWeightColumnName));
}
