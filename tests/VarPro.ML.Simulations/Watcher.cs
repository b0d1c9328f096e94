namespace VarPro.ML.Simulations;

/// <summary>Receives progress at once, on the reporting thread, where <see cref="Progress{T}"/> would queue it.</summary>
public sealed class Watcher(Action<VarProProgress> watch) : IProgress<VarProProgress>
{
    public void Report(VarProProgress value) => watch(value);
}
